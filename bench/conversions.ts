/** A 1080p picture to v210 and back, on one core. */
import { cached, checkAgreement, compile, firstFrame, rawFile } from "./media.ts";
import {
  type Contender,
  execute,
  lead,
  printTimings,
  program,
  race,
  verdict,
  words,
} from "./processes.ts";

/** A pixel format as GStreamer and we name it, and as FFmpeg does. */
type Format = readonly [name: string, ffmpeg: string];

const V210: Format = ["v210", "v210"];
const PLANAR: Format = ["I422_10LE", "yuv422p10le"];
const CONVERSIONS: readonly (readonly [from: Format, to: Format])[] = [
  [["I420", "yuv420p"], V210],
  [PLANAR, V210],
  [["BGRA", "bgra"], V210],
  [V210, PLANAR],
];

const [PEER, RESULT] = [cached("convert"), cached("result.raw")];

/** The command that converts so many frames, and leaves the last in `result`. */
type Converter = (frames: number, result: string) => string[];

function onOneCore(name: string, converter: Converter, frames: number): Contender {
  const command = (
    frames: number,
  ): string[] => [...words`taskset -c 0`, ...converter(frames, "/dev/null")];
  return { name, command: command(frames + 1), idle: command(1), units: frames };
}

async function compare(from: Format, to: Format): Promise<boolean> {
  const source = await rawFile("testsrc2", from[1]);
  const [airchain, handed] = ["bare", "handed"].map((how): Converter => (frames, result) =>
    program("convert", source, from[0], to[0], frames, result, how)
  );
  const swscale: Converter = (frames, result) =>
    words`${PEER} ${source} ${from[1]} ${to[1]} ${frames} ${result}`;
  const videoconvert: Converter = (frames, result) =>
    words`gst-launch-1.0 -q filesrc location=${source} blocksize=9000000
      ! rawvideoparse format=${from[0].toLowerCase().replace("_", "-")} width=1920 height=1080
      ! imagefreeze num-buffers=${frames} ! videoconvert dither=none
      ! video/x-raw,format=${
      to[0]
    },colorimetry=bt709 ! filesink buffer-mode=unbuffered location=${result}`;
  const copy: Converter = (frames, result) =>
    words`${PEER} ${cached("testsrc2-1920x1080.v210")} v210 v210 ${frames} ${result}`;

  console.log(`${from[0]} to ${to[0]}, on one core: each frame`);
  const layout = to === V210 ? words`-f v210` : words`-f rawvideo -pix_fmt ${to[1]}`;
  const picture = (converter: Converter): Promise<Uint16Array> =>
    execute(converter(1, RESULT)).then(() =>
      firstFrame(RESULT, [...layout, ...words`-video_size 1920x1080`])
    );
  checkAgreement(await picture(airchain), {
    swscale: await picture(swscale),
    videoconvert: await picture(videoconvert),
  }, 35);

  const timings = await race([
    onOneCore("Airchain", airchain, 2000),
    onOneCore("swscale and v210", swscale, from === PLANAR || to === PLANAR ? 2000 : 200),
    onOneCore("videoconvert", videoconvert, 100),
    onOneCore("copying v210", copy, 2000),
    onOneCore("Airchain, handed off", handed, 2000),
  ], 3);
  printTimings(timings, "ms", 1000);
  const [ratio, copies] = [lead(timings.slice(0, 3)), timings[0].seconds / timings[3].seconds];
  return verdict(
    ratio > 1,
    `${ratio.toFixed(2)}× the faster peer (over 1), and ${copies.toFixed(1)} times a copy`,
  );
}

export async function conversions(): Promise<boolean> {
  await rawFile("testsrc2", "v210");
  await compile("convert", "libavcodec libavutil libswscale");
  let holds = true;
  for (const [from, to] of CONVERSIONS) holds = await compare(from, to) && holds;
  return holds;
}
