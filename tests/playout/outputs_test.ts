import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { decklinkInput, decklinkOutput, fileOutput } from "airchain";
import { Channel } from "airchain/playout";
import { from, watchedChannel } from "../support/channels.ts";
import { makeNumbered, readNumbers } from "../support/numbered.ts";
import { messages, test } from "../support/pipelines.ts";
import { eventually, ownRack, scratch } from "../support/programs.ts";

Deno.env.set("AIRCHAIN_VIRTUAL_RACK", ownRack().AIRCHAIN_VIRTUAL_RACK);
const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const numbered = await makeNumbered(files("numbered.mkv"), { rate: [25], frames: 50 });
const mode = "pal-widescreen";

test("a card and a file get the same frames, and one that fails is left out", async () => {
  const channel = new Channel({ mode, fast: true });
  const failures = messages(channel, "output-failed");
  channel.addOutput(
    decklinkOutput({ device: "virtual:0", mode, fast: true, record: files("wire.mov") }),
  );
  channel.addOutput(fileOutput(files("copy.mov")));
  channel.addOutput(fileOutput(files("no/where.mov")));
  channel.addOutput(async function brittle(frames) {
    for await (using frame of frames) if (frame.time > 0n) throw new Error("the disk is full");
  });
  channel.layer(1).play(numbered);
  await channel.run({ duration: 0.4 });
  deepEqual([await readNumbers(files("wire.mov")), await readNumbers(files("copy.mov"))], [
    from(0, 10),
    from(0, 10),
  ]);
  equal(failures.length, 2);
  match(
    failures.map(({ error }) => error.message).sort().join(),
    /no such folder.*the disk is full|the disk is full.*no such folder/,
  );
});

test("an output that stalls loses its own frames, and the others lose none", async () => {
  const { channel, seen, warnings } = watchedChannel({ mode, fast: false }, () => {});
  const release = Promise.withResolvers();
  const slow = channel.addOutput(async function stalled(frames) {
    for await (using _ of frames) await release.promise;
  });
  channel.layer(1).play(numbered);
  const running = channel.run();
  await eventually(() => slow.stats.dropped >= 3, "the slow output to lose frames");
  release.resolve();
  channel.end();
  await running;
  ok(seen.length > 25);
  equal(channel.outputs[0].stats.dropped, 0);
  deepEqual(warnings.map(({ text }) => text), [`${slow.name} is too slow, and loses frames.`]);
});

test("an output can join and leave while the channel runs", async () => {
  const { channel, seen } = watchedChannel({ mode });
  channel.layer(1).play(numbered);
  const running = channel.run({ duration: 0.8 });
  await channel.layer(1).hide(false, { at: 0.2 });
  const recording = channel.addOutput(fileOutput(files("part.mov")));
  await channel.layer(1).hide(false, { at: 0.4 });
  await recording.close();
  await running;
  deepEqual([seen, await readNumbers(files("part.mov"))], [from(0, 20), from(5, 5)]);
});

test("a live input can be on a layer from the first frame, whatever sets the pace", async () => {
  for (const [fast, card] of [[false, false], [false, true], [true, false]]) {
    const { channel, seen, warnings } = watchedChannel({ mode, fast }, () => {});
    if (card) channel.addOutput(decklinkOutput({ device: "virtual:3", mode }));
    const landed = channel.layer(1).play(decklinkInput({ device: "virtual:2", mode }));
    await channel.run({ duration: 0.2 });
    deepEqual([await landed, seen.length, warnings], [0, 5, []]);
  }
});

test("the channel fails only when its last output has", async () => {
  const channel = new Channel({ mode });
  messages(channel, "output-failed");
  channel.addOutput(decklinkOutput({ device: "virtual:9", mode }));
  await rejects(channel.run(), /no device virtual:9/);
  await rejects(channel.run(), /has run already/);
});
