// The script blocks, or its drawing throws.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { clip, decklinkInput, decklinkOutput, fromSeconds, overlay, pipeline } from "airchain";
import { Channel, Playlist } from "airchain/playout";
import { fakeSink } from "airchain/elements";
import { limit } from "../../cli/duration.ts";
import { Rack } from "../decklink/support.ts";
import { from } from "../support/channels.ts";
import { messages, test } from "../support/pipelines.ts";
import { eventually, ffmpeg } from "../support/programs.ts";
import { block, checkSync, makeClip, mode, news, spy, station } from "./support.ts";

const source = await makeClip("25.mov");

/** Checks that one picture was held for most of two seconds, and that no other is missing. */
function checkHold(numbers) {
  deepEqual([...new Set(numbers)], from(0, numbers.at(-1) + 1));
  const longest = Math.max(...Map.groupBy(numbers, Number).values().map(({ length }) => length));
  ok(longest >= 35, `the longest hold is ${longest} frames`);
}

test("a pipeline holds its picture while the script blocks for two seconds", async () => {
  using rack = new Rack();
  const [record, watcher] = [rack.path("wire.mov"), spy()];
  const output = decklinkOutput({ device: rack.device(), mode, record });
  await using air = pipeline(clip(source), watcher.step, output);
  const [bus, counts] = [news(air), messages(air, "output-stats")];
  await air.play();
  await watcher.moves(15);
  block(2000);
  await bus.warned(/^the picture was held for \d+\.\d s, because no frame came in time/);
  await watcher.moves();
  air.end();
  await air.ended();
  const numbers = await checkSync(record);
  checkHold(numbers);
  equal(counts.at(-1).repeated, numbers.length - new Set(numbers).size);
});

test("a pause is not reported as a hold", async () => {
  using rack = new Rack();
  const [output, watcher] = [decklinkOutput({ device: rack.device(), mode }), spy()];
  await using air = pipeline(clip(source), watcher.step, output);
  const { warnings } = news(air);
  await air.play();
  await air.pause();
  await eventually(() => output.stats.repeated > 30, "a hold");
  await air.play();
  await watcher.moves(3);
  deepEqual(warnings, []);
});

test("a channel holds its picture while the script blocks, and its list goes on", async () => {
  await using air = station();
  air.channel.layer(1).play(new Playlist([{ source, out: 1.6 }, { source, in: 1.6 }]));
  air.start();
  await air.moves(20);
  block(2000);
  await air.warned(/^the picture was held for/);
  await air.moves(40);
  await air.end();
  checkHold(await checkSync(air.record));
});

test("a channel's live input is in sync after a block, and wins its delay back", async () => {
  await using air = station();
  // The camera is another program, which the block doesn't reach.
  const camera = air.rack.command("play", source, "--device", "virtual:1", "--mode", mode);
  try {
    await air.rack.until(1, ({ playing }) => playing);
    const arrived = spy();
    air.channel.layer(1).play(
      pipeline(decklinkInput({ device: air.rack.device(1), mode }), arrived.step),
    );
    air.start();
    await air.moves(20);
    block(2000);
    await air.warned(/^the picture was held for/);
    await air.moves(40);
    await eventually(() => arrived.seen.at(-1) - air.seen.at(-1) <= 4, "the delay to shrink");
    await air.end();
  } finally {
    camera.child.kill();
    await camera.result;
  }
  await checkSync(air.record, { milliseconds: 21 });
});

test("a channel without a card goes on from now, and its clocked outputs with it", async () => {
  const [channel, watcher] = [new Channel({ mode }), spy()];
  const late = messages(channel, "qos");
  // As a window does, it drops what is late.
  channel.addOutput(watcher.step, fakeSink({ sync: true, maxLateness: 0.2 }));
  const bus = news(channel);
  channel.layer(1).play(source);
  const running = channel.run();
  try {
    await watcher.moves(10);
    block(2000);
    await bus.warned(/^the channel was held up for \d+\.\d s/);
    await watcher.moves(10);
    await eventually(async () => {
      const before = late.length;
      await watcher.moves(10);
      return late.length === before;
    }, "frames to be in time");
  } finally {
    channel.end();
    await running;
  }
});

function broken(ctx) {
  ctx.fillStyle = "white";
  ctx.fillRect(0, 0, 720, 576);
  throw new TypeError("no such score");
}

function sound(ctx) {
  ctx.fillStyle = "red";
  ctx.fillRect(0, 500, 720, 76);
}

for (const where of ["pipeline", "channel"]) {
  test(`a ${where} goes on without a drawing that always throws, and says so once`, async () => {
    await using air = station({ fast: true });
    let { warnings } = air;
    if (where === "channel") {
      air.channel.layer(1).play(source);
      air.channel.layer(2).play([broken, sound]);
      await air.channel.run({ duration: 1.2 });
    } else {
      const plain = pipeline(
        clip(source),
        limit(fromSeconds(1.2)),
        overlay([broken, sound]),
        decklinkOutput({ device: air.rack.device(), mode, record: air.record, fast: true }),
      );
      ({ warnings } = news(plain));
      await plain.run();
    }
    deepEqual(await checkSync(air.record), from(0, 30));
    equal(warnings.length, 1);
    match(warnings[0].text, /^a drawing failed at 00:00:00:00.*no such score/);
    const { bytes } =
      await ffmpeg`-i ${air.record} -vf crop=2:2:0:540,scale=1:1 -pix_fmt rgb24 -f rawvideo -`;
    ok(bytes.length === 90 && bytes.every((level, i) => i % 3 === 0 ? level > 240 : level < 16));
  });
}
