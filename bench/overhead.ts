/** What the framework itself costs: for each buffer, and before the first frame. */
import { Buffer } from "node:buffer";
import { clipFile } from "./media.ts";
import {
  type Contender,
  execute,
  inCheckout,
  lead,
  median,
  printTimings,
  program,
  race,
  verdict,
  words,
} from "./processes.ts";

const BUFFERS = 1_000_000;
const LAUNCHERS = {
  Airchain: words`${inCheckout("run")} launch -q`,
  GStreamer: words`gst-launch-1.0 -q`,
};

const noSlower = (ratio: number): boolean =>
  verdict(ratio >= 1, `${ratio.toFixed(2)}× GStreamer (at least 1)`);

export async function emptyBuffers(): Promise<boolean> {
  console.log("A million empty buffers through five identity elements: each buffer");
  const line = (count: number): string[] =>
    words`fakesrc num-buffers=${count} ! identity ! identity ! identity ! identity ! identity ! fakesink`;
  // The last buffer must reach the far end: one more than may pass is a failure.
  for (const [name, launcher] of Object.entries(LAUNCHERS)) {
    const tripwire = words`identity error-after=${BUFFERS} ! fakesink`;
    const tripped = await execute([...launcher, ...line(BUFFERS + 1).slice(0, -1), ...tripwire])
      .then(() => false, (error) => /as it was told|as requested/.test(error.message));
    if (!tripped) throw new Error(`${name} did not pass every buffer`);
  }
  const contender = (name: string, command: (count: number) => string[]): Contender => ({
    name,
    command: command(BUFFERS + 1),
    idle: command(1),
    units: BUFFERS,
  });
  const timings = await race([
    ...Object.entries(LAUNCHERS).map(([name, launcher]) =>
      contender(name, (count) => [...launcher, ...line(count)])
    ),
    contender("five generators", (count) => program("generators", count)),
  ], 3);
  printTimings(timings, "µs", 1e6);
  return noSlower(lead(timings.slice(0, 2)));
}

/** Seconds from a command's start to the first bytes that it prints. */
async function untilFirstBytes([name, ...args]: readonly string[]): Promise<[number, Uint8Array]> {
  const start = performance.now();
  const child = new Deno.Command(name, { args, stdout: "piped" }).spawn();
  let seconds: number | undefined;
  const chunks = await Array.fromAsync(child.stdout, (chunk) => {
    seconds ??= (performance.now() - start) / 1000;
    return chunk;
  });
  if (!(await child.status).success || seconds === undefined) throw new Error(`${name} failed`);
  return [seconds, await new Blob(chunks).bytes()];
}

export async function firstFrame(): Promise<boolean> {
  console.log("From process start to the first frame of an MP4");
  const clip = await clipFile();
  const line = words`filesrc location=${clip} ! decodebin ! video/x-raw`;
  const commands = {
    "Airchain, launch": [
      ...LAUNCHERS.Airchain,
      ...line,
      ...words`! identity eos-after=1 ! filesink location=/dev/stdout`,
    ],
    "Airchain, a script": program("first-frame", clip),
    "GStreamer": [
      ...LAUNCHERS.GStreamer,
      ...line,
      ...words`! identity eos-after=2 ! filesink location=/dev/stdout`,
    ],
  };
  const runs = Object.values(commands).map((): number[] => []);
  let picture: Uint8Array | undefined;
  for (let round = 0; round <= 41; round++) {
    for (const [index, [name, command]] of Object.entries(commands).entries()) {
      const [seconds, bytes] = await untilFirstBytes(command);
      if (round > 0) runs[index].push(seconds);
      picture ??= bytes;
      if (Buffer.compare(picture, bytes.subarray(0, picture.length)) !== 0) {
        throw new Error(`${name} gave another picture`);
      }
    }
  }
  const [launched, scripted, peer] = runs.map(median);
  for (const [index, name] of Object.keys(commands).entries()) {
    console.log(`  ${name.padEnd(20)} ${(1000 * median(runs[index])).toFixed(0).padStart(4)} ms`);
  }
  console.log(`  a script is ${(peer / scripted).toFixed(2)}× GStreamer`);
  return noSlower(peer / launched);
}
