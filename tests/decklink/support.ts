/** Racks, numbered frames and captures, for the DeckLink tests and benchmarks. */
import { equal } from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { VideoFrame } from "airchain";
import { openDevice, VirtualCard } from "airchain/decklink";
import { parseMode } from "../../broadcast/modes.ts";
import { timeOfIndex } from "../../core/fraction.ts";
import { modeCaps } from "../../media/video-format.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** A driver of each kind: the older video interfaces, the older packets alone, and the newest. */
export const DRIVERS = ["14.2", "15.2", "15.3"];

/** Four virtual devices and a folder of one test's own. Disposing it fails if a reference leaked. */
export class Rack {
  name = `test-${crypto.randomUUID()}`;
  cards = [0, 1, 2, 3].map((index) => new VirtualCard(this.device(index)));
  folder = Deno.makeTempDirSync({ prefix: "airchain-test-" });

  constructor(settings = {}) {
    for (const card of this.cards) card.set(settings);
  }

  device(index = 0) {
    return `virtual:${index}@${this.name}`;
  }

  open(index = 0) {
    return openDevice(this.device(index));
  }

  path(name) {
    return `${this.folder}/${name}`;
  }

  /** A program on this rack. */
  spawn(program, args, env = {}) {
    env = { AIRCHAIN_VIRTUAL_RACK: this.name, NO_COLOR: "1", ...env };
    return new Deno.Command(program, { args, env, stdout: "piped", stderr: "piped" }).spawn();
  }

  /** A Deno script, given as text. */
  script(source) {
    const path = this.path(`${crypto.randomUUID()}.ts`);
    Deno.writeTextFileSync(path, source);
    return this.spawn(Deno.execPath(), [
      "run",
      "-A",
      "--quiet",
      "--no-lock",
      "--config",
      `${ROOT}deno.json`,
      path,
    ]);
  }

  /** The `airchain` command. */
  command(...args) {
    return this.spawn(Deno.execPath(), [
      "run",
      "-A",
      "--quiet",
      "--no-lock",
      "--config",
      `${ROOT}deno.json`,
      `${ROOT}cli/main.ts`,
      ...args,
    ]);
  }

  /** Resolves when a device's status passes a test. */
  async until(index, test) {
    using device = await this.open(index);
    for await (const status of device.watchStatus({ signal: AbortSignal.timeout(60_000) })) {
      if (test(status)) return;
    }
  }

  [Symbol.dispose]() {
    const left = this.cards[0].liveObjects;
    for (using card of this.cards) card.reset();
    Deno.removeSync(this.folder, { recursive: true });
    equal(left, 0, "COM objects were not released");
  }
}

/** What a process printed, once it has ended. */
export async function finished(child) {
  const { code, stdout, stderr } = await child.output();
  const text = (bytes) => new TextDecoder().decode(bytes);
  return { code, stdout: text(stdout), stderr: text(stderr), bytes: stdout };
}

/** What ffmpeg or ffprobe prints, which must succeed. */
export async function tool(program, ...args) {
  const options = {
    args: ["-v", "error", ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  };
  const result = await finished(new Deno.Command(program, options).spawn());
  equal(result.code, 0, result.stderr);
  return result;
}

/** The first sample of a frame. */
export function sampleAt(index, mode) {
  return Math.round(index * 48_000 / parseMode(mode).rate.valueOf());
}

/** A frame whose first pixels hold its number, and whose samples count up from 1 in 24 bits. */
export async function numberedFrame(index, mode, { channels = 2, format = "v210" } = {}) {
  const [from, to] = [sampleAt(index, mode), sampleAt(index + 1, mode)];
  const samples = Float32Array.from(
    { length: (to - from) * channels },
    (_, i) => (from + Math.floor(i / channels) + 1 + 1000 * (i % channels)) / 2 ** 23,
  );
  const frame = new VideoFrame({
    caps: modeCaps(parseMode(mode), format),
    time: timeOfIndex(index, parseMode(mode).rate),
    audio: { channels, samples },
  });
  const [{ data }] = await frame.write();
  const word = 512 | (100 + index % 800) << 10 | 512 << 20;
  new DataView(data.buffer).setUint32(0, word, true);
  return frame;
}

export async function* numbered(count, mode, options) {
  for (let index = 0; index < count; index++) yield await numberedFrame(index, mode, options);
}

/** The number in a v210 picture's first word. */
export function numberIn(bytes) {
  return (new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) >> 10 & 1023) - 100;
}

export async function numberOf(frame) {
  return numberIn((await frame.read())[0].data);
}

/** What `pick` makes of an input's next frames that have a signal. */
export async function captured(input, count, pick) {
  const results = [];
  const signal = AbortSignal.timeout(60_000);
  while (results.length < count) {
    using capture = await input.read({ signal });
    if (capture.signal) results.push(await pick(capture.frame, capture));
  }
  return results;
}

/** A v210 recording as ffmpeg reads it: each frame's number, and the first channel in 24 bits. */
export async function readRecording(path, mode) {
  const { width, height } = parseMode(mode);
  const size = Math.ceil(width / 48) * 128 * height;
  const [video, audio] = await Promise.all([
    tool("ffmpeg", "-i", path, "-map", "v", "-c", "copy", "-f", "rawvideo", "-"),
    tool("ffmpeg", "-i", path, "-af", "pan=mono|c0=c0", "-f", "s32le", "-"),
  ]);
  return {
    numbers: range(video.bytes.length / size).map((i) => numberIn(video.bytes.subarray(i * size))),
    samples: [...new Int32Array(audio.bytes.buffer)].map((sample) => sample >> 8),
  };
}

export function range(length, from = 0) {
  return Array.from({ length }, (_, index) => from + index);
}

/** Every message that a pipeline posts, as it does. */
export function messagesOf(air) {
  const messages = [];
  void (async () => {
    for await (const message of air.bus) messages.push(message);
  })();
  return messages;
}

export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Waits until something has happened. */
export async function eventually(test) {
  for (const limit = Date.now() + 60_000; !test(); await sleep(5)) {
    if (Date.now() > limit) throw new Error(`it never came true that ${test}`);
  }
}
