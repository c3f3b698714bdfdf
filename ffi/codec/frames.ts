/** The frames that FFmpeg's decoders and filters give. */
import type { Time } from "../../core/time.ts";
import { FORMATS, PIXEL_FORMATS } from "../formats.ts";
import { FrameInfoStruct } from "../generated/codec.ts";
import { Handle } from "../handle.ts";
import { Picture } from "../picture.ts";
import { type CodecFormat, readFormat } from "./format.ts";
import { codec, copyBytes, timeOrNothing } from "./library.ts";

/** A picture, which the receiver disposes, or interleaved samples. */
export interface DecodedFrame {
  readonly format: CodecFormat;
  readonly pts: Time | undefined;
  readonly duration: Time;
  readonly picture?: Picture;
  readonly samples?: Float32Array;
  readonly captions?: Uint8Array;
}

function ownFrame(info: FrameInfoStruct): DecodedFrame {
  const format = readFormat(info.format);
  const bytes = info.strides[0] * format.height * 2;
  using handle = new Handle(info.frame, { what: "picture", free: codec().frameFree, bytes });
  const timed = { format, pts: timeOrNothing(info.pts), duration: info.duration };
  if (format.media === "audio") {
    const { buffer } = copyBytes(info.planes[0], info.samples * format.channels * 4);
    return { ...timed, samples: new Float32Array(buffer) };
  }
  // FFmpeg's "yuvj" formats are the others in full range.
  const name = format.format.replace("yuvj", "yuv");
  const pixelFormat = PIXEL_FORMATS.find((known) => FORMATS[known].ffmpeg === name)!;
  const { width, height, siting } = format;
  const addresses = FORMATS[pixelFormat].planes
    .map((_, plane) => ({ pointer: info.planes[plane], stride: info.strides[plane] }));
  return {
    ...timed,
    picture: new Picture(
      { format: pixelFormat, width, height, siting },
      addresses,
      handle.retain(),
      true,
    ),
    captions: info.captionsSize > 0 ? copyBytes(info.captions, info.captionsSize) : undefined,
  };
}

const scratch = FrameInfoStruct.allocate();

/** The frames that a decoder or a filter has waiting. `take` is its call for the next. */
export function* waitingFrames(
  handle: Handle,
  take: (pointer: Deno.PointerValue, info: Uint8Array) => boolean,
): Iterable<DecodedFrame> {
  while (take(handle.pointer, scratch)) yield ownFrame(FrameInfoStruct.decode(scratch));
}
