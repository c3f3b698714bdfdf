// A pipeline that is told to end in the middle of a file, whose streams have been read unequally far.
import { deepEqual, equal, ok } from "node:assert/strict";
import { clip, launch, pipeline } from "airchain";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, test } from "../support/pipelines.ts";
import { scratch, words } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const FRAMES = 1000;

/** Each frame's number and whether it beeps, when the end is asked for after `cut` frames. */
async function endAfter(path, cut) {
  const seen = [];
  await using air = pipeline(clip(path));
  for await (using frame of air) {
    const beeps = frame.audio.samples.some((sample) => Math.abs(sample) > 0.3);
    if (seen.push([await numberOf(frame), beeps]) === cut) air.end();
  }
  return seen;
}

for (
  const [what, name, options] of [
    ["PCM in small packets", "even.mov", []],
    ["pictures stored out of order", "reordered.mov", words`-bf 3 -x264-params b-adapt=0`],
    ["sound stored a second early", "early.nut", words`-audio_preload 1000000`],
    ["each stream in chunks of two seconds", "chunks.nut", words`-chunk_duration 2000000`],
  ]
) {
  test(`a clip with ${what} ends with no frozen picture and no silent one`, async () => {
    const path = await makeNumbered(files(name), {
      rate: [25],
      frames: FRAMES,
      options: words`-c:v libx264 -preset ultrafast -c:a pcm_s16le ${options}`,
    });
    for (const cut of count(8, (i) => 1 + i * 9)) {
      const seen = await endAfter(path, cut);
      ok(seen.length >= cut && seen.length < FRAMES, `${seen.length} frames after ${cut}`);
      deepEqual(seen, count(seen.length, (i) => [i, i % 10 === 5]));
    }
  });
}

test("pictures that can't be read again are all kept, though their sound ends first", async () => {
  await using air = launch(
    "appsrc name=in max-buffers=20 ! e.video audiotestsrc num-buffers=1 ! e. embed name=e",
  );
  const frames = air[Symbol.asyncIterator]();
  const pictures = launch("videotestsrc num-buffers=10 ! video/x-raw,width=64,height=36");
  const first = frames.next();
  for await (const frame of pictures) await air.get("in").push(frame);
  (await first).value[Symbol.dispose]();
  air.end();
  equal((await collect({ [Symbol.asyncIterator]: () => frames })).length, 9);
});
