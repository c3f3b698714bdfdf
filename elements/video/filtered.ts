import { VideoFilter } from "../../ffi/codec/filter.ts";
import type { PixelFormat } from "../../ffi/formats.ts";
import type { Picture } from "../../ffi/picture.ts";
import { shapeOf } from "../../media/video-format.ts";
import type { VideoFrame } from "../../media/video-frame.ts";

/** A picture out of a filter, and the frame that it was made from. Both are borrowed. */
export interface Filtered {
  readonly frame: VideoFrame;
  readonly picture: Picture;
  /** Which of that frame's pictures it is. */
  readonly part: number;
}

/** Sends frames of one size through an FFmpeg filter that gives `parts` pictures for each. */
export async function* filtered(
  frames: AsyncIterable<VideoFrame>,
  { graph, format, parts = 1 }: { graph: string; format: PixelFormat; parts?: number },
): AsyncIterable<Filtered> {
  using resources = new DisposableStack();
  const sent: VideoFrame[] = [];
  resources.defer(() => sent.forEach((frame) => frame[Symbol.dispose]()));
  let filter: VideoFilter | undefined;
  let part = 0;
  function* ready(): Iterable<Filtered> {
    for (using made of filter?.pictures() ?? []) {
      const { matrix, fullRange } = sent[0].info;
      using picture = made.relabel({
        matrix,
        fullRange,
        siting: sent[0].layers[0].picture.shape.siting,
      });
      yield { frame: sent[0], picture, part };
      part = (part + 1) % parts;
      if (part === 0) sent.shift()![Symbol.dispose]();
    }
  }
  for await (using given of frames) {
    const frame = given.derive({ caps: given.caps.with({ format }) });
    sent.push(frame);
    filter ??= resources.use(await VideoFilter.open(shapeOf(frame.info), graph));
    using picture = await frame.picture();
    await filter.send(picture);
    yield* ready();
  }
  await filter?.send();
  yield* ready();
}
