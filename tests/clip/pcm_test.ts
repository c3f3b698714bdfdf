// Uncompressed sound, whose small packets are joined as they are read.
import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { launch, SECOND } from "airchain";
import { collect, test } from "../support/pipelines.ts";
import { ffmpeg, scratch } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const TONES = "aevalsrc=sin(1000*t)|sin(1700*t)/2:s=48000:d=1:n=480";

const chunksOf = (path) =>
  collect(
    launch(`filesrc location=${path} ! decodebin`),
    ({ time, duration, samples }) => ({ time, duration, samples }),
  );

for (
  const [name, codec, isJoined] of [
    ["a.mov", "pcm_s24le", true],
    ["b.mov", "pcm_s16be", true],
    ["a.wav", "pcm_alaw", true],
    ["a.nut", "pcm_f32le", true],
    ["b.nut", "pcm_s16le_planar", false],
  ]
) {
  test(`${codec} in ${name} gives ffmpeg's samples, in chunks of at most 0.1 s`, async () => {
    await ffmpeg`-f lavfi -i ${TONES} -c:a ${codec} ${files(name)}`;
    await ffmpeg`-i ${files(name)} -f f32le ${files(`${name}.raw`)}`;
    const chunks = await chunksOf(files(name));
    const ours = Buffer.concat(
      chunks.map(({ samples }) => Buffer.from(samples.slice().buffer)),
    );
    ok(ours.equals(await Deno.readFile(files(`${name}.raw`))));
    ok(chunks.every(({ duration }) => duration <= SECOND / 10n));
    equal(chunks.length < 20, isJoined, `${chunks.length} chunks`);
  });
}

test("sound after a hole keeps its own time", async () => {
  const path = files("hole.nut");
  await ffmpeg`-f lavfi -i ${TONES} -af ${"aselect='not(between(n,3,4))'"} -c:a pcm_s16le ${path}`;
  const [first, second] = await chunksOf(path);
  deepEqual(
    [first.time, first.duration, second.time].map((time) => 1000n * time / SECOND),
    [0n, 30n, 50n],
  );
});
