// What the tests of faults on air share. They run in real time, on the virtual card.
import { ok } from "node:assert/strict";
import { decklinkOutput } from "airchain";
import { Channel } from "airchain/playout";
import { Rack } from "../decklink/support.ts";
import { beepsIn, makeNumbered, numberOf, readNumbers, readSound } from "../support/numbered.ts";
import { messages } from "../support/pipelines.ts";
import { eventually, ffmpeg, scratch, start, words } from "../support/programs.ts";

export const mode = "pal-widescreen";
export const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());

/** Forty seconds, with a key frame every ten frames. */
export const makeClip = (name, { rate = 25, sound = "pcm_s16le" } = {}) =>
  makeNumbered(files(name), {
    rate: [rate],
    frames: 1000,
    options: words`-c:v libx264 -preset ultrafast -g 10 -c:a ${sound}`,
  });

/** The number that a white picture reads as. */
export const WHITE = 1023;

export async function makeWhite() {
  await ffmpeg`-f lavfi -i color=white:160x90 -frames:v 1 ${files("white.png")}`;
  return files("white.png");
}

/** What a bus says of faults. */
export function news(owner) {
  const [warnings, connections] = [messages(owner, "warning"), messages(owner, "connection")];
  const states = () => connections.map(({ connected }) => connected);
  return {
    warnings,
    connections,
    warned: (pattern) =>
      eventually(() => warnings.some(({ text }) => pattern.test(text)), `the warning ${pattern}`),
    /** Waits for the last word on a connection to be this. */
    connected: (state) => eventually(() => states().at(-1) === state, `connected: ${state}`),
  };
}

/** A step that notes the number of each picture. */
export function spy() {
  const seen = [];
  return {
    seen,
    async *step(frames) {
      for await (const frame of frames) {
        using copy = frame.clone();
        seen.push(await numberOf(copy));
        yield frame;
      }
    },
    /** Waits for this many more steps from one picture to the next. */
    async moves(count = 30) {
      const from = seen.length;
      const steps = () => seen.slice(from).filter((it, i) => it === seen[from + i - 1] + 1).length;
      await eventually(() => steps() >= count, "the picture to move");
    },
    shows: (number) => eventually(() => seen.at(-1) === number, `picture ${number}`),
  };
}

/** A channel on a card of its own, which records its wire. */
export function station({ fast = false, ...options } = {}) {
  const rack = new Rack();
  const [channel, watcher, record] = [new Channel({ mode, fast }), spy(), rack.path("wire.mov")];
  const card = decklinkOutput({ device: rack.device(), mode, record, fast, ...options });
  channel.addOutput(watcher.step, card);
  let running;
  const end = () => (channel.end(), running);
  return {
    rack,
    channel,
    card,
    record,
    ...watcher,
    ...news(channel),
    log: messages(channel, "as-run"),
    start: () => void (running = channel.run()).catch(() => {}), // end() gives the failure
    end,
    async [Symbol.asyncDispose]() {
      using _ = rack;
      await end();
    },
  };
}

/**
 * Checks a recording at 25 frames a second. Each beep must start with a picture whose number ends
 * in 5, and the last two such pictures must have theirs. It gives the numbers. With `last`, only
 * that many frames at the end are checked.
 */
export async function checkSync(path, { milliseconds = 1, lead = 0, last = Infinity } = {}) {
  const [numbers, sound] = await Promise.all([readNumbers(path), readSound(path)]);
  const slots = beepsIn(sound).map((time) => (time - lead) * 25);
  for (
    const slot of slots.filter((slot) =>
      slot > Math.max(0, numbers.length - last) && slot < numbers.length - 1
    )
  ) {
    const nearest = Math.round(slot);
    // Where a sender starts again, AAC's first frame overlaps the last one of the old sound.
    const [before, after] = [numbers[nearest - 1], numbers[nearest]];
    if (before !== WHITE && after < before - 100) continue;
    const inSync = numbers[nearest] % 10 === 5 && Math.abs(slot - nearest) * 40 <= milliseconds;
    const around = numbers.slice(nearest - 2, nearest + 3);
    ok(inSync, `a beep at frame ${slot} has ${around}. The last is at ${slots.at(-1)}.`);
  }
  const due = [...numbers.keys()].filter((i) => numbers[i] % 10 === 5 && numbers[i - 1] % 10 === 4);
  ok(due.length >= 2, `the picture doesn't move: ${numbers}`);
  for (const slot of due.slice(-2)) ok(slots.map(Math.round).includes(slot), `${slot} has no beep`);
  return numbers;
}

/** An ffmpeg in the background, which disposal kills. */
export function background(...template) {
  const { child, result } = start("ffmpeg", ["-v", "error", "-y", ...words(...template)]);
  let ended = false;
  result.then(() => ended = true);
  return {
    result,
    signal: (name) => child.kill(name),
    async [Symbol.asyncDispose]() {
      if (!ended) await Promise.try(() => child.kill("SIGKILL")).catch(() => {}); // it has just ended
      await result;
    },
  };
}

/** Keeps the JavaScript thread from doing anything. */
export const block = (milliseconds) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
