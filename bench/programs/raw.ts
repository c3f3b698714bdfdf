/** Sources that cost nothing: pictures that are read once, and given again and again. */
import { defineElement, Fraction, type PixelFormat, SECOND, VideoFrame } from "airchain";

export const RATE = 50;

/** A bare picture from a file, at 16:9. Its rows must need no padding. */
export async function readPicture(
  path: string,
  format: PixelFormat,
  height = 1080,
): Promise<VideoFrame> {
  const frame = new VideoFrame({
    format,
    width: height / 9 * 16,
    height,
    rate: new Fraction(RATE),
  });
  let bytes = await Deno.readFile(path);
  for (const { data } of await frame.write()) {
    data.set(bytes.subarray(0, data.length));
    bytes = bytes.subarray(data.length);
  }
  return frame;
}

/** A source of `count` frames, which show the pictures in turn. It takes the pictures over. */
export const repeated = defineElement({
  name: "repeated",
  description: "Gives the same pictures again and again.",
  options: {
    pictures: {
      type: "custom",
      parse: (given: VideoFrame[]) => given,
      required: true,
      description: "The pictures.",
    },
    count: { type: "integer", required: true, description: "How many frames." },
  },
  outputs: { src: "video/x-raw" },
}, ({ options: { pictures, count } }) => ({
  async *stream(_: AsyncIterable<void>) {
    using held = new DisposableStack();
    for (const picture of pictures) held.use(picture);
    for (let index = 0; index < count; index++) {
      const frame = pictures[index % pictures.length].clone();
      frame.time = BigInt(index) * SECOND / BigInt(RATE);
      yield frame;
    }
  },
}));
