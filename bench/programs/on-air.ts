// A source under a lower third and a ticker, in real time. It prints its counts as JSON.
//   on-air.ts DEVICE 1080p50 CLIP
//   on-air.ts DEVICE 2160p50 SECONDS PICTURE...
import { clip, decklinkOutput, overlay, pipeline } from "airchain";
import { lowerThird, ticker } from "airchain/graphics";
import { RATE, readPicture, repeated } from "./raw.ts";

const [device, mode, first, ...paths] = Deno.args;
const pictures = await Promise.all(paths.map((path) => readPicture(path, "v210", 2160)));
const source = paths.length === 0
  ? clip(first)
  : repeated({ pictures, count: Number(first) * RATE });
const graphics = overlay([
  lowerThird({ title: "The evening news", subtitle: "Live from the harbour" }),
  ticker({
    label: "NEWS",
    items: ["Ferries run again after the storm", "The bridge opens on Monday"],
  }),
]);
const output = decklinkOutput({ device, mode, channels: 16 });

/** The milliseconds that this thread has spent on a core, in the kernel too. */
const threadTime = (): number =>
  parseInt(Deno.readTextFileSync("/proc/thread-self/schedstat")) / 1e6;

const air = pipeline(source, graphics, output);
await air.pause();
const start = threadTime();
await air.run();
const { frames, late, dropped, repeated: held } = output.stats;
console.log(
  JSON.stringify({ frames, late, dropped, held, milliseconds: (threadTime() - start) / frames }),
);
