/** Plays the soak's channel for the hours in its argument, and exits with 1 if it misses a limit. */
import { Canvas, decklinkOutput, SECOND, Timecode, type VideoFrame } from "airchain";
import type { DeckLinkInput } from "airchain/decklink";
import { clock, logoBug } from "airchain/graphics";
import { Channel, Playlist } from "airchain/playout";
import { pixels } from "../../ffi/pixels.ts";
import { BareRack } from "../../tests/decklink/rig.ts";
import { median } from "../processes.ts";
import {
  makeItems,
  MODE,
  numberInLayers,
  numberOnWire,
  RATE,
  sampleAt,
  WINDOW,
} from "./programme.ts";
import { Tally } from "./tally.ts";

const MOST_GROWTH = 1.05;
/** Memory is a median over this long, since what is open differs from item to item. */
const PERIOD_FRAMES = Math.round(1800 * RATE);
/** An item's 1602s and 1601s needn't fall on the channel's, so its sound is this near its picture. */
const MOST_SAMPLES_OFF = 2;
const INSET_EVERY = 600;
/** Capturing costs a third as much again, so the wire is checked for this long in each period. */
const WIRE_FRAMES = 1500;
/** That is from just before an inset comes in. */
const WIRE_FROM = 8800;

function logo(): Canvas {
  const canvas = new Canvas(160, 80);
  const ctx = canvas.getContext("2d");
  ctx.fillStyle = "#d81e3a";
  ctx.roundRect(0, 0, 160, 80, 16);
  ctx.fill();
  return canvas;
}

/**
 * Now and then, a logo, a clock, and a silent inset that mixes in and wipes out. At first the clock
 * stays, to fill the cache of texts within the hour as a station's own does.
 */
async function showInsets(channel: Channel, source: string, seconds: number): Promise<void> {
  const [layer, graphics, image] = [channel.layer(15), channel.layer(20), logo()];
  layer.set({ x: 280, y: 30, width: 160, height: 108, volume: 0 });
  const lengthAt = (at: number): number => at < 1800 ? INSET_EVERY - 30 : 30;
  for (let at = INSET_EVERY / 2; at + lengthAt(at) < seconds; at += INSET_EVERY) {
    layer.play(source, { at, transition: "mix" });
    layer.stop({ at: at + 5, transition: "wipe" });
    graphics.play([logoBug({ image }), clock({ startTime: new Date(1000 * at) })], { at });
    await graphics.stop({ at: at + lengthAt(at), transition: "mix" });
  }
}

async function soak(hours: number): Promise<boolean> {
  await using resources = new AsyncDisposableStack();
  const folder = resources.adopt(
    await Deno.makeTempDir({ prefix: "airchain-bench-" }),
    (path) => Deno.remove(path, { recursive: true }),
  );
  pixels().kernelsChoose(0, 1); // so small a picture is not worth waking another thread for
  const items = await makeItems(folder);
  const rack = resources.use(new BareRack());
  const device = resources.use(await rack.open());
  const asked = Math.round(hours * 3600 * RATE);
  let total = asked;
  const [made, wire] = [new Tally(), new Tally()];
  const periods: number[] = [];
  const wireChecks: Promise<void>[] = [];

  async function checkWire(opened: DeckLinkInput, from: number): Promise<void> {
    await using cable = opened;
    for (let index = 0; index < Math.min(from + WIRE_FRAMES, total) - 1;) {
      using capture = (await cable.read())!;
      if (!capture.signal) continue;
      const { timecode, audio } = capture.frame;
      // A timecode goes round once a day, so it is counted from the one at `from`.
      index = from + timecode.count - new Timecode(from, timecode.rate).count;
      wire.add(index, await numberOnWire(capture.frame), audio!.samples);
    }
  }

  async function* check(frames: AsyncIterable<VideoFrame>): AsyncIterable<VideoFrame> {
    const megabytes = [];
    for await (const frame of frames) {
      const index = made.frames;
      made.add(index, numberInLayers(frame), frame.audio!.samples);
      if (index % PERIOD_FRAMES === WIRE_FROM && index + WIRE_FRAMES <= total) {
        wireChecks.push(checkWire(await device.openInput({ mode: MODE }), index));
      }
      if (index % 100 === 0) megabytes.push(Deno.memoryUsage().rss / 1e6);
      if (made.frames % PERIOD_FRAMES === 0) {
        periods.push(median(megabytes.splice(0)));
        console.log(`  ${(periods.length / 2).toFixed(1)} h: ${periods.at(-1)!.toFixed(0)} MB`);
      }
      yield frame;
    }
  }

  const channel = new Channel({ mode: MODE, fast: true, asRun: `${folder}/as-run.csv` });
  const output = decklinkOutput({ device: rack.device(), mode: MODE, fast: true });
  channel.addOutput(check, output);
  channel.layer(10).play(new Playlist(items, { loop: true }));
  channel.layer(10).set(WINDOW);
  let [played, warnings] = [0, 0];
  channel.bus.listen((message) => {
    if (message.type === "item") played++;
    if (message.type === "warning" && warnings++ < 10) console.log("%s", message.text);
  });
  // Ctrl-C ends it a little further on, with a report of that much.
  Deno.addSignalListener("SIGINT", () => {
    total = Math.min(total, made.frames + 100);
    channel.layer(10).hide(false, { at: (total - 1) / RATE }).then(() => channel.end(), () => {});
  });
  const began = performance.now();
  await Promise.all([
    channel.run({ duration: BigInt(total) * SECOND * 1001n / 30000n }),
    showInsets(channel, items[1].source, total / RATE).catch((error) => {
      if (total === asked) throw error;
    }),
  ]);
  await Promise.all(wireChecks);

  const { frames, late, dropped, repeated } = output.stats;
  const drift = made.samples - sampleAt(total);
  const { user, system } = process.cpuUsage();
  console.log(
    `${
      (total / RATE / 3600).toFixed(1)
    } hours of ${MODE}, with ${played} items and ${warnings} warnings, took ` +
      `${((performance.now() - began) / 1000).toFixed(0)} s, and ${
        ((user + system) / 1e6).toFixed(0)
      } s of CPU.\n` +
      `To the card: ${made} Drift: ${drift} samples.\n` +
      `On air: ${frames} frames of ${total}, ${late} late, ${dropped} dropped, ${repeated} repeated.\n` +
      `From the wire: ${wire}`,
  );
  const faults = [total - frames, total - made.frames, late, dropped, repeated, warnings, drift];
  return [
    faults.every((count) => count === 0),
    ...[made, wire].map(({ frames, wrongPictures, wrongSamples, furthest }) =>
      frames > 0 && wrongPictures + wrongSamples === 0 && furthest <= MOST_SAMPLES_OFF
    ),
    isFlat(periods.slice(2)),
  ].every(Boolean);
}

/** Judges the half hours after the first hour. */
function isFlat(periods: number[]): boolean {
  if (periods.length < 2) {
    console.log("Memory is not judged in under two hours.");
    return true;
  }
  const [least, most] = [Math.min(...periods), Math.max(...periods)];
  console.log(
    `Memory after the first hour: ${periods[0].toFixed(0)} MB at first, ` +
      `${periods.at(-1)!.toFixed(0)} at last, and from ${least.toFixed(0)} to ${
        most.toFixed(0)
      }. ` +
      `The most is ${(most / periods[0]).toFixed(3)} times the first (limit ${MOST_GROWTH}).`,
  );
  return most <= MOST_GROWTH * periods[0];
}

const hours = Number(Deno.args[0]);
if (!(hours >= 0.1 && hours < Infinity)) {
  console.error(`bench: SOAK_HOURS is a number from 0.1 up, and "${Deno.args[0]}" is not.`);
  Deno.exit(2);
}
Deno.exitCode = await soak(hours) ? 0 : 1;
