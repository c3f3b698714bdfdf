/** Four different 10-bit 1080p sources in a quad split, under a lower third, to v210. */
import { cached, checkAgreement, FFMPEG, firstFrame, imageFile, rawFile, X, Y } from "./media.ts";
import {
  type Contender,
  DEVICE,
  execute,
  lead,
  printTimings,
  program,
  race,
  verdict,
  words,
} from "./processes.ts";

const LEAST_RATIO = 2.5;
const CORNERS = [[0, 0], [960, 0], [0, 540], [960, 540]];

/** Four different pictures, as planar 10-bit 4:2:2. */
export async function quadSources(): Promise<string[]> {
  const paths = [];
  for (const generator of ["testsrc2", "smptehdbars", "mandelbrot", "testsrc"]) {
    paths.push(await rawFile(generator, "yuv422p10le"));
  }
  return paths;
}

export async function quadSplit(): Promise<boolean> {
  const [sources, image, result] = [await quadSources(), await imageFile(), cached("result.mov")];
  const airchain = (frames: number, record = ""): string[] =>
    program("split", DEVICE, frames, record, image, X, Y, ...sources);

  const ffmpeg = (frames: number, record?: string): string[] => [
    ...FFMPEG,
    ...sources.flatMap((path) =>
      words`-f rawvideo -pix_fmt yuv422p10le -s 1920x1080 -r 50 -i ${path}`
    ),
    ...words`-i ${image} -filter_complex`,
    sources.map((_, i) => `[${i}]loop=-1:1,scale=960:540:flags=bicubic[s${i}];`).join("") +
    `[s0][s1][s2][s3]xstack=4:${CORNERS.map((at) => at.join("_")).join("|")}[grid];` +
    `[grid][4]overlay=${X}:${Y}:format=yuv422p10`,
    ...words`-frames:v ${frames} -c:v v210`,
    ...record ? [record] : words`-f null -`,
  ];

  const gstreamer = (frames: number, record?: string): string[] => [
    ...words`gst-launch-1.0 -q compositor name=grid background=black`,
    ...CORNERS.flatMap(([x, y], i) => words`sink_${i}::xpos=${x} sink_${i}::ypos=${y}`),
    ...words`! video/x-raw,format=I422_10LE,colorimetry=bt709 ! queue
      ! gdkpixbufoverlay offset-x=${X} offset-y=${Y} location=${image}
      ! queue ! videoconvert n-threads=0 dither=none ! video/x-raw,format=v210 !`,
    ...record ? words`qtmux ! filesink location=${record}` : ["fakesink"],
    ...sources.flatMap((path, i) =>
      words`filesrc location=${path} blocksize=9000000
        ! rawvideoparse format=i422-10le width=1920 height=1080 colorimetry=bt709 ! imagefreeze num-buffers=${frames}
        ! videoscale method=catrom ! video/x-raw,width=960,height=540,framerate=50/1,pixel-aspect-ratio=1/1
        ! queue ! grid.sink_${i}`
    ),
  ];

  console.log("Four 10-bit 1080p sources in a quad split, a lower third, to v210: each frame");
  const picture = (command: typeof ffmpeg): Promise<Uint16Array> =>
    execute(command(2, result)).then(() => firstFrame(result));
  checkAgreement(await picture(airchain), {
    ffmpeg: await picture(ffmpeg),
    GStreamer: await picture(gstreamer),
  }, 35);

  // The slower get fewer frames, so that all take about as long.
  const runs = [["Airchain", airchain, 1000], ["ffmpeg", ffmpeg, 300], [
    "GStreamer",
    gstreamer,
    100,
  ]] as const;
  const timings = await race(runs.map(([name, command, frames]): Contender => ({
    name,
    command: command(frames + 2),
    idle: command(2),
    units: frames,
  })));
  printTimings(timings, "ms", 1000);
  const ratio = lead(timings);
  return verdict(
    ratio >= LEAST_RATIO,
    `${(1 / timings[0].seconds).toFixed(0)} frames a second, ${
      ratio.toFixed(2)
    }× the faster peer (at least ${LEAST_RATIO})`,
  );
}
