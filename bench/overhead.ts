/** What the framework itself costs: for each buffer, and before the first frame. */
import { clipFile } from "./media.ts";
import {
  type Contender,
  execute,
  inCheckout,
  lead,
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
  const timings = await race(
    Object.entries(LAUNCHERS).map(([name, launcher]): Contender => ({
      name,
      command: [...launcher, ...line(BUFFERS + 1)],
      idle: [...launcher, ...line(1)],
      units: BUFFERS,
    })),
  );
  printTimings(timings, "µs", 1e6);
  return noSlower(lead(timings));
}
