/** FFmpeg's video filters. */
import { FORMATS } from "../formats.ts";
import { MediaFormatStruct } from "../generated/codec.ts";
import { symbols } from "../generated/filter.ts";
import { PictureStruct } from "../generated/picture.ts";
import { Handle } from "../handle.ts";
import { lazyLibrary } from "../library.ts";
import { familyPath } from "../location.ts";
import type { Picture, PictureShape } from "../picture.ts";
import { writeFormat } from "./format.ts";
import { WaitingFrames } from "./frames.ts";
import { codec } from "./library.ts";

export const filterLibrary = lazyLibrary(
  () => familyPath("filter"),
  symbols,
  "FFmpeg (Debian's libavfilter-dev)",
);

/** A filter whose output has the pixel format of its input. */
export class VideoFilter implements Disposable {
  readonly #handle: Handle;
  readonly #frames: WaitingFrames;

  private constructor(handle: Handle) {
    this.#handle = handle;
    this.#frames = new WaitingFrames(handle, filterLibrary().filterTake);
  }

  /** `graph` is in libavfilter's syntax. It must never hold a user's text: filters can open files. */
  static async open({ format, width, height }: PictureShape, graph: string): Promise<VideoFilter> {
    codec(); // it frees the frames, and takes FFmpeg's log
    const described = writeFormat({ format: FORMATS[format].ffmpeg, width, height });
    const pointer = await filterLibrary().filterNew(MediaFormatStruct.encode(described), graph);
    return new VideoFilter(
      new Handle(pointer, { what: "filter", free: filterLibrary().filterFree }),
    );
  }

  /** Filters a picture, which it borrows, or with none drains. */
  async send(picture?: Picture): Promise<void> {
    using held = picture?.retain();
    const described = held ? PictureStruct.encode(held.describe()) : null;
    await this.#handle.use((self) => filterLibrary().filterSend(self, described));
  }

  /** The pictures that are ready, which the receiver disposes. */
  *pictures(): Iterable<Picture> {
    for (const { picture } of this.#frames) yield picture!;
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}
