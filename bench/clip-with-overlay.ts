/** The main job: 10 s of 1080p50 H.264 and AAC, with a translucent 1600×200 PNG, to v210. */
import { fileURLToPath } from "node:url";
import { execute, printTimings, race } from "./processes.ts";

const LEAST_RATIO = 1.2;
const MOST_MEGABYTES = 400;
const [X, Y] = [160, 820];

const path = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));
const [CLIP, IMAGE, RESULT] = ["clip.mp4", "image.png", "result.mov"].map((name) =>
  path(`.cache/bench/${name}`)
);
const split = (text: string): string[] => text.trim().split(/\s+/);
const FFMPEG = split("ffmpeg -v error -y");

async function makeInputs(): Promise<void> {
  if (await Deno.stat(IMAGE).catch(() => false)) return;
  console.error("Making the benchmark's clip, once.");
  await Deno.mkdir(path(".cache/bench"), { recursive: true });
  await execute([
    ...FFMPEG,
    ...split(`-f lavfi -i testsrc2=s=1920x1080:r=50:d=10 -f lavfi -i sine=r=48000:d=10 -ac 2
      -c:v libx264 -pix_fmt yuv420p -colorspace bt709 -c:a aac`),
    CLIP,
  ]);
  await execute([
    ...FFMPEG,
    ...split("-f lavfi -i color=0x808080@0.6:s=1600x200,format=rgba -frames:v 1"),
    IMAGE,
  ]);
}

const airchain = (
  ...rest: string[]
): string[] => [
  path("run"),
  "play",
  CLIP,
  "--overlay",
  `${IMAGE}@${X},${Y}`,
  ...split(`--device virtual:0@bench-${Deno.pid} --mode 1080p50 --fast`),
  ...rest,
];

const ffmpeg = (
  ...output: string[]
): string[] => [
  ...FFMPEG,
  "-i",
  CLIP,
  "-i",
  IMAGE,
  ...split(`-filter_complex overlay=${X}:${Y} -c:v v210 -c:a pcm_s24le`),
  ...output,
];

const gstreamer = (...sink: string[]): string[] => [
  ...split("gst-launch-1.0 -q filesrc"),
  `location=${CLIP}`,
  ...split(`! decodebin name=d  d. ! queue ! audioconvert ! audio/x-raw,format=S32LE ! fakesink
    d. ! video/x-raw ! queue ! gdkpixbufoverlay offset-x=${X} offset-y=${Y}`),
  `location=${IMAGE}`,
  ...split("! queue ! videoconvert n-threads=0 dither=none ! video/x-raw,format=v210 !"),
  ...sink,
];

/** The luma of the first frame that a command records. */
async function firstLuma(command: string[]): Promise<Uint8Array> {
  await execute(command);
  const { stdout } = await execute([
    ...FFMPEG,
    "-i",
    RESULT,
    ...split("-frames:v 1 -pix_fmt yuv422p -f rawvideo -"),
  ]);
  await Deno.remove(RESULT);
  return stdout.subarray(0, 1920 * 1080);
}

/** No one may win by doing less. */
async function checkAgreement(): Promise<void> {
  const ours = await firstLuma(airchain("--duration", "0.1", "--record", RESULT));
  const peers = {
    ffmpeg: ffmpeg("-t", "0.1", RESULT),
    GStreamer: gstreamer(...split("identity eos-after=5 ! qtmux ! filesink"), `location=${RESULT}`),
  };
  for (const [name, command] of Object.entries(peers)) {
    const theirs = await firstLuma(command);
    const worst = ours.reduce((most, luma, i) => Math.max(most, Math.abs(luma - theirs[i])), 0);
    if (!(worst <= 3)) throw new Error(`our picture differs from ${name}'s by ${worst} of 255`);
  }
}

/** Prints the results, and gives whether they are within the limits. */
export async function clipWithOverlay(): Promise<boolean> {
  await makeInputs();
  await checkAgreement();
  const timings = await race([
    { name: "Airchain", command: airchain() },
    { name: "ffmpeg", command: ffmpeg("-f", "null", "-") },
    { name: "GStreamer", command: gstreamer("fakesink") },
    { name: "decoding alone", command: [...FFMPEG, "-i", CLIP, "-f", "null", "-"] },
  ]);
  const [ours, ...peers] = timings.slice(0, 3);
  const ratio = Math.min(...peers.map(({ seconds }) => seconds)) / ours.seconds;
  console.log("10 s of 1080p50 H.264 with a translucent PNG, to v210, as whole processes");
  printTimings(timings);
  console.log(
    `  ${ratio.toFixed(2)}× as fast as the faster peer (at least ${LEAST_RATIO}), in ${
      ours.megabytes.toFixed(0)
    } MB (under ${MOST_MEGABYTES})`,
  );
  return ratio >= LEAST_RATIO && ours.megabytes < MOST_MEGABYTES;
}
