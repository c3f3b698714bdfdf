/** Programs, captures and recordings, for the DeckLink tests. */
import { equal } from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { parseMode } from "../../broadcast/modes.ts";
import { BareRack, numberIn, sleep } from "./rig.ts";

export { numbered, numberedFrame, numberOf, sampleAt, sleep } from "./rig.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** A driver of each kind: the older video interfaces, the older packets alone, and the newest. */
export const DRIVERS = ["14.2", "15.2", "15.3"];

/** A rack with a folder, and programs that run on it. */
export class Rack extends BareRack {
  folder = Deno.makeTempDirSync({ prefix: "airchain-test-" });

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
    Deno.removeSync(this.folder, { recursive: true });
    super[Symbol.dispose]();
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

/** Waits until something has happened. */
export async function eventually(test) {
  for (const limit = Date.now() + 60_000; !test(); await sleep(5)) {
    if (Date.now() > limit) throw new Error(`it never came true that ${test}`);
  }
}
