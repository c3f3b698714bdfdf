import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { AudioChunk, Fraction, SECOND, VideoFrame } from "airchain";
import { test } from "../support/pipelines.ts";
import { airchain, scratch } from "../support/programs.ts";

const small = () => new VideoFrame({ width: 4, height: 2, format: "I420" });

test("a new frame is black, or clear, and its timecode counts from its time", async () => {
  using black = small();
  deepEqual((await black.read()).map(({ data }) => data[0]), [16, 128, 128]);
  using clear = new VideoFrame({
    width: 1,
    height: 1,
    rate: new Fraction(30000, 1001),
    time: 600n * SECOND,
  });
  deepEqual([...await clear.bytes()], [0, 0, 0, 0]);
  equal(`${clear.timecode}`, "00:10:00;00");
});

test("writing to a shared frame copies it first, sound included", async () => {
  using frame = small();
  frame.audio = { channels: 1, samples: new Float32Array([0.5]) };
  (await frame.write())[0].data[0] = 50;
  using copy = frame.clone();
  equal(copy.layers[0].picture, frame.layers[0].picture);
  (await copy.write())[0].data[0] = 99;
  copy.audio.samples[0] = 0;
  deepEqual([
    (await frame.read())[0].data[0],
    (await copy.read())[0].data[0],
    frame.audio.samples[0],
  ], [50, 99, 0.5]);
});

test("views are emptied when their frame is disposed or handed on, and further use throws", async () => {
  const frame = small();
  const [first] = await frame.write();
  const moved = frame.move();
  equal(first.data.length, 0);
  await rejects(frame.read(), /used after it was handed on/);
  frame[Symbol.dispose]();
  const [second] = await moved.read();
  moved[Symbol.dispose]();
  moved[Symbol.dispose]();
  equal(second.data.length, 0);
  throws(() => moved.clone(), /used after it was disposed/);
  equal(moved.width, 4);
});

test("disposing a frame while it is being rendered is an exception at worst", async () => {
  const frame = new VideoFrame({ width: 1920, height: 1080, format: "v210" });
  const reading = frame.read();
  frame[Symbol.dispose]();
  await rejects(reading, /used after it was disposed/);
});

Deno.test("a format that can't be is refused by name", () => {
  for (const wrong of [{ width: 0 }, { width: 1.5 }, { width: 20000 }, { format: "XYZ" }]) {
    throws(() => new VideoFrame({ width: 2, height: 2, ...wrong }), /is not one video format/);
  }
  throws(
    () => new AudioChunk({ rate: 48000, channels: 2, samples: new Float32Array(3) }),
    /as many for each of its 2 channels/,
  );
  throws(
    () => new AudioChunk({ rate: 0, channels: 2, samples: new Float32Array(2) }),
    /is not one audio format/,
  );
});

Deno.test("samples become bytes exactly, and clip at full scale", async () => {
  const bytes = (format) =>
    new AudioChunk({
      caps: `audio/x-raw, rate=48000, channels=1, format=${format}`,
      samples: new Float32Array([-1, 2, 2 ** -15]),
    }).bytes();
  equal((await bytes("S16LE")).toHex(), "0080ff7f0100");
  equal((await bytes("S24LE")).toHex(), "000080ffff7f000100");
  equal((await bytes("U8")).toHex(), "00ff80");
});

Deno.test("a script that leaks gigabytes of frames gets one warning, and its memory is taken back", async () => {
  using file = scratch();
  await Deno.writeTextFile(
    file("leak.ts"),
    `
    import { VideoFrame } from "airchain";
    import { undisposedCount } from "airchain/testing";
    let most = 0;
    for (let i = 0; i < 500; i++) {
      await new VideoFrame({ width: 1920, height: 1080 }).read();
      most = Math.max(most, undisposedCount());
    }
    console.log(most);`,
  );
  const { code, stdout, stderr } = await airchain`script ${file("leak.ts")}`;
  equal(code, 0, stderr);
  match(stderr, /^airchain: a picture was never disposed\.[^\n]*\n$/);
  ok(Number(stdout) < 250, `${stdout} frames were held at once`);
});
