// Running other programs: our own command, and the outside witnesses.
import { equal } from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const SAMPLES = "/usr/share/forensics-samples/original-files";

const text = (bytes) => new TextDecoder().decode(bytes);

/** Starts a program. Its `result` has the exit code, the output as text and as bytes, and the errors. */
export function start(program, args, { input, ...options } = {}) {
  const child = new Deno.Command(program, {
    args: args.map(String),
    stdin: input ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const fed = input && new Blob([input]).stream().pipeTo(child.stdin);
  const result = Promise.all([child.output(), fed]).then(([{ code, stdout, stderr }]) => ({
    code,
    bytes: stdout,
    get stdout() {
      return text(stdout);
    },
    stderr: text(stderr),
  }));
  return { child, result };
}

/** Runs a program that must succeed. */
export async function run(program, args, options) {
  const result = await start(program, args, options).result;
  equal(result.code, 0, `${program} ${args.join(" ")}\n${result.stderr}`);
  return result;
}

/** Splits a template on spaces. What is interpolated stays one word, or joins the word it touches. */
export function words(parts, ...values) {
  const marked = parts.reduce((all, part, i) => `${all}\0${i - 1}\0${part}`);
  return marked.trim().split(/\s+/).flatMap((word) => {
    const whole = /^\0(\d+)\0$/.exec(word);
    return whole ? values[whole[1]] : word.replace(/\0(\d+)\0/g, (_, i) => values[i]);
  });
}

export const ffmpeg = (...template) => run("ffmpeg", ["-v", "error", "-y", ...words(...template)]);
export const gst = (...template) => run("gst-launch-1.0", ["-q", ...words(...template)]);

export async function ffprobe(path) {
  const { stdout } = await run(
    "ffprobe",
    words`-v error -of json -show_streams -show_format -count_packets ${path}`,
  );
  const { streams, format } = JSON.parse(stdout);
  const first = (type) => streams.find((stream) => stream.codec_type === type);
  return { streams, format, video: first("video"), audio: first("audio") };
}

/** The environment for a child with virtual devices that no other test uses. */
export const ownRack = () => ({
  AIRCHAIN_VIRTUAL_RACK: `test-${crypto.randomUUID().slice(0, 8)}`,
  NO_COLOR: "1",
});

export const startAirchain = (args, options) =>
  start(join(ROOT, "run"), args, { env: ownRack(), ...options });
export const airchain = (...template) => startAirchain(words(...template)).result;

/** A folder that is removed on disposal. Calling it gives the path of a file in it. */
export function scratch() {
  const folder = Deno.makeTempDirSync({ prefix: "airchain-test-" });
  return Object.assign((name = "") => join(folder, name), {
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  });
}

/** Waits until something outside this process has come true. */
export async function eventually(test, what) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline;) {
    const result = await test();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`gave up waiting for ${what}`);
}
