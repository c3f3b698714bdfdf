import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import fc from "fast-check";
import { clip, launch, pipeline, SECOND } from "airchain";
import { appSink, queue } from "airchain/elements";
import { beepsIn, makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, near, test } from "../support/pipelines.ts";
import { scratch, words } from "../support/programs.ts";

const FRAME = SECOND / 25n;
const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const make = (name, options) => makeNumbered(files(name), { rate: [25], frames: 100, options });
const mp4 = await make("a.mp4", words`-g 20 -sc_threshold 0 -bf 2`);

/** The frames' numbers, and when the beeps came, after a seek. */
async function after(path, time, options, most = Infinity) {
  const sink = appSink();
  await using air = pipeline(clip(path), sink);
  await air.seek(time, options);
  await air.play();
  const [numbers, sound] = [[], []];
  for await (using frame of sink) {
    equal(frame.runningTime, BigInt(numbers.length) * FRAME);
    sound.push(...frame.audio.samples.filter((_, i) => i % 2 === 0));
    if (numbers.push(await numberOf(frame)) === most) break;
  }
  return { numbers, beeps: beepsIn(sound) };
}

test("an accurate seek starts on the very frame, in sync, in every kind of container", async () => {
  const others = await Promise.all([
    make("a.mkv", words`-g 20 -c:a libopus`),
    make("a.ts", words`-g 20 -bf 2 -c:v mpeg2video -q:v 2 -c:a mp2`),
    make("a.mov", words`-c:v mjpeg -pix_fmt yuvj420p -c:a pcm_s16le`),
    make("a.ogg", words`-g 20 -q:v 8`),
  ]);
  for (const path of [mp4, ...others]) {
    for (const first of [3, 53]) {
      const { numbers, beeps } = await after(path, first / 25);
      deepEqual(numbers, count(100 - first, (i) => first + i), path);
      near(beeps[0], 0.08, 0.001, `the first beep in ${path}`);
    }
  }
});

test("a key-frame seek starts at the key frame before", async () => {
  equal((await after(mp4, 53 / 25, { accurate: false }, 1)).numbers[0], 40);
});

test("a segment stops where it is told to, and loops without a gap or a drift", async () => {
  deepEqual((await after(mp4, 2, { stop: 2.4 })).numbers, count(10, (i) => 50 + i));
  const { numbers, beeps } = await after(mp4, 2, { stop: 2.4, loop: true }, 35);
  deepEqual(numbers, count(35, (i) => 50 + i % 10));
  equal(beeps.length, 3);
  beeps.forEach((time, i) => near(time, 0.2 + 0.4 * i, 0.001));
  deepEqual((await after(mp4, 3.8, { loop: true }, 12)).numbers, count(12, (i) => 95 + i % 5));
});

test("a rate skips or repeats frames, silently, and below zero plays backwards", async () => {
  const fast = await after(mp4, 2, { rate: 2 });
  deepEqual([fast.numbers, fast.beeps], [count(25, (i) => 50 + 2 * i), []]);
  deepEqual((await after(mp4, 2, { rate: 0.5 }, 6)).numbers, [50, 50, 51, 51, 52, 52]);
  deepEqual((await after(mp4, 2, { rate: -1 })).numbers, count(50, (i) => 49 - i));
});

test("a pipeline that has ended plays again after a seek, and one past the end just ends", async () => {
  await using air = launch(`filesrc location=${mp4} ! decodebin ! video/x-raw ! fakesink name=out`);
  await air.play();
  await air.ended();
  await air.seek(3.6);
  await air.ended();
  deepEqual([air.get("out").count, air.position, air.duration], [110, 99n * FRAME, 4n * SECOND]);
  await air.seek(60);
  await air.ended();
  equal(air.get("out").count, 110);
});

test("a seek that can't be done is refused, and the stream goes on", async () => {
  await using air = launch("fakesrc num-buffers=3 ! appsink name=out");
  await air.play();
  await rejects(air.seek(1), /can't seek/);
  await rejects(air.seek(1, { rate: 0 }), /rate/);
  await rejects(air.seek(2, { stop: 1 }), /must stop after it starts/);
  equal((await collect(air.get("out"))).length, 3);
});

test("any sequence of state changes and seeks, awaited or not, ends where the last one says", async () => {
  const step = fc.record({
    action: fc.oneof(
      fc.constantFrom("null", "ready", "paused", "playing", "read"),
      fc.integer({ min: 0, max: 99 }),
    ),
    awaited: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { maxLength: 8 }),
      fc.integer({ min: 0, max: 99 }),
      async (steps, last) => {
        const sink = appSink({ maxBuffers: 1 });
        await using air = pipeline(clip(mp4), queue({ maxSizeBuffers: 2 }), sink);
        const pending = [];
        for (const { action, awaited } of steps) {
          if (action === "read") {
            await Promise.all(pending);
            if (air.state === "playing") (await sink.pull())?.[Symbol.dispose]();
            continue;
          }
          pending.push(typeof action === "number" ? air.seek(action / 25) : air.setState(action));
          if (!awaited) continue;
          await pending.at(-1);
          ok(
            typeof action === "number"
              ? ["paused", "playing"].includes(air.state)
              : air.state === action,
          );
        }
        await Promise.all([...pending, air.seek(last / 25), air.play()]);
        using frame = await sink.pull();
        equal(await numberOf(frame), last);
      },
    ),
    { seed: 20261220, numRuns: 60 },
  );
});
