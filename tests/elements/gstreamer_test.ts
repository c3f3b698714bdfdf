// The same launch lines, run by us and by gst-launch-1.0.
import { deepEqual, equal, ok } from "node:assert/strict";
import { beepsIn, makeNumbered, readNumbers, readSound } from "../support/numbered.ts";
import { count, near } from "../support/pipelines.ts";
import {
  airchain,
  ffmpeg,
  ffprobe,
  gst,
  run,
  SAMPLES,
  scratch,
  startAirchain,
  words,
} from "../support/programs.ts";

const DIRECTIONS = {
  "clockwise": "90r",
  "upper-left-diagonal": "ul-lr",
  "upper-right-diagonal": "ur-ll",
  "vertical-flip": "vert",
};

/** Runs a line in a folder for each of us, with these files in it, and gives the two folders. */
async function both(file, inputs, line) {
  return await Promise.all(["ours", "theirs"].map(async (who) => {
    await Deno.mkdir(file(who), { recursive: true });
    for (const [name, path] of Object.entries(inputs)) {
      await Deno.copyFile(path, file(`${who}/${name}`));
    }
    // GStreamer 1.22.0 ignores videoflip's method, and obeys only its newer name for it.
    const spelt = who === "ours"
      ? line
      : line.replace(/method=(\S+)/, (_, name) => `video-direction=${DIRECTIONS[name]}`);
    const args = spelt.trim().split(/\s+/);
    if (who === "theirs") await run("gst-launch-1.0", ["-q", ...args], { cwd: file(who) });
    else {
      const { code, stderr } = await startAirchain(["launch", ...args], { cwd: file(who) }).result;
      equal(code, 0, stderr);
    }
    return (name) => file(`${who}/${name}`);
  }));
}

Deno.test("the Ogg player's line writes the WAV that GStreamer writes", async () => {
  using file = scratch();
  const line =
    "filesrc location=a.ogg ! oggdemux ! vorbisdec ! audioconvert ! wavenc ! filesink location=a.wav";
  const results = await both(file, { "a.ogg": `${SAMPLES}/audio1/debian.ogg` }, line);
  const [ours, theirs] = await Promise.all(results.map(async (path) => {
    const { codec_name, sample_rate, channels } = (await ffprobe(path("a.wav"))).audio;
    return { format: [codec_name, sample_rate, channels], samples: await readSound(path("a.wav")) };
  }));
  deepEqual(ours.format, theirs.format);
  equal(ours.samples.length, theirs.samples.length);
  ok(ours.samples.every((sample, i) => Math.abs(sample - theirs.samples[i]) < 1e-5));
});

Deno.test("decodebin to I420 writes the bytes that GStreamer writes, also when rows are padded", async () => {
  using file = scratch();
  await ffmpeg`-f lavfi -i testsrc2=s=322x182:d=1 -f lavfi -i sine=d=1 -pix_fmt yuv420p ${
    file("odd.mp4")
  }`;
  for (const input of [`${SAMPLES}/movie1/VID_20191220_170832.mp4`, file("odd.mp4")]) {
    const line =
      "filesrc location=a.mp4 ! decodebin ! videoconvert ! video/x-raw,format=I420 ! filesink location=a.yuv";
    const [ours, theirs] = await Promise.all(
      (await both(file, { "a.mp4": input }, line)).map((path) => Deno.readFile(path("a.yuv"))),
    );
    equal(ours.length, theirs.length);
    // GStreamer leaves the padding as it finds it, and ours is zero.
    ok(ours.every((byte, i) => byte === theirs[i] || (byte === 0 && input === file("odd.mp4"))));
  }
});

Deno.test("a line with a tee, two queues and a named muxer makes the streams that GStreamer makes", async () => {
  using file = scratch();
  const input = await makeNumbered(file("in.mp4"), {
    rate: [25],
    frames: 50,
    options: words`-c:a alac -sample_fmt s16p`,
  });
  const results = await both(
    file,
    { "a.mp4": input },
    `
    filesrc location=a.mp4 ! decodebin name=d
    d. ! videoconvert ! tee name=t
    t. ! queue ! x264enc tune=zerolatency ! mux.
    t. ! queue ! videoconvert ! video/x-raw,format=I420 ! filesink location=a.yuv
    d. ! queue ! audioconvert ! audio/x-raw,format=S16LE ! mux.
    matroskamux name=mux ! filesink location=a.mkv`,
  );
  const [ours, theirs] = await Promise.all(results.map(async (path) => ({
    streams: (await ffprobe(path("a.mkv"))).streams.map(({ codec_name, width, sample_rate }) =>
      [codec_name, width ?? sample_rate].join()
    ).sort(),
    numbers: await readNumbers(path("a.mkv")),
    sound: await readSound(path("a.mkv")),
    raw: await Deno.readFile(path("a.yuv")),
  })));
  for (const key in ours) deepEqual(ours[key], theirs[key], key);
  deepEqual([ours.numbers, beepsIn(ours.sound).length], [count(50), 5]);
});

Deno.test("test tones, volume, crop, flip and balance give what GStreamer's give", async () => {
  using file = scratch();
  await ffmpeg`-f lavfi -i testsrc2=s=128x72:d=0.08,eq=contrast=0.5:saturation=0.5 -pix_fmt yuv420p ${
    file("in.mp4")
  }`;
  const video = (element) =>
    `filesrc location=a.mp4 ! decodebin ! ${element} ! video/x-raw,format=I420`;
  for (
    const [line, Samples, tolerance] of [
      [
        "audiotestsrc num-buffers=3 freq=997 ! audio/x-raw,format=S16LE,rate=48000,channels=1 ! volume volume=0.5",
        Int16Array,
        2,
      ],
      [video("videocrop left=8 right=16 top=4 bottom=2"), Uint8Array, 0],
      [video("videoflip method=clockwise"), Uint8Array, 0],
      [video("videoflip method=upper-left-diagonal"), Uint8Array, 0],
      [video("videoflip method=upper-right-diagonal"), Uint8Array, 0],
      [video("videoflip method=vertical-flip"), Uint8Array, 0],
      [video("videobalance contrast=1.2 brightness=-0.05 saturation=0.7 hue=0.25"), Uint8Array, 2],
    ]
  ) {
    const results = await both(
      file,
      { "a.mp4": file("in.mp4") },
      `${line} ! filesink location=out`,
    );
    const [ours, theirs] = await Promise.all(
      results.map(async (path) => new Samples((await Deno.readFile(path("out"))).buffer)),
    );
    equal(ours.length, theirs.length, line);
    // GStreamer's tone starts one sample into its cycle.
    const lead = Samples === Int16Array ? 1 : 0;
    near(
      ours.subarray(lead).reduce(
        (most, value, i) => Math.max(most, Math.abs(value - theirs[i])),
        0,
      ),
      0,
      tolerance,
      line,
    );
  }
});

Deno.test("GStreamer plays a QuickTime file of ours, and we play one of its", async () => {
  using file = scratch();
  const line = (path) =>
    words`videotestsrc num-buffers=10 ! x264enc ! m. audiotestsrc num-buffers=15 ! avenc_aac ! m. qtmux name=m ! filesink location=${path}`;
  equal((await airchain`launch ${line(file("ours.mov"))}`).code, 0);
  await gst`${line(file("theirs.mov"))}`;
  await gst`filesrc location=${
    file("ours.mov")
  } ! qtdemux ! h264parse ! avdec_h264 ! filesink location=${file("a.yuv")}`;
  await airchain`launch filesrc location=${
    file("theirs.mov")
  } ! qtdemux ! h264parse ! avdec_h264 ! video/x-raw,format=I420 ! filesink location=${
    file("b.yuv")
  }`;
  for (const name of ["a.yuv", "b.yuv"]) {
    equal((await Deno.stat(file(name))).size, 10 * 320 * 240 * 1.5);
  }
});
