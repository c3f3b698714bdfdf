// An edit from a tape deck to a file, with its timecode, and its loudness measured on the way.
//   ./run script scripts/ingest.ts OUT.mov IN OUT [DEVICE] [MODE]
import { fileOutput, pipeline, type VideoFrame } from "airchain";
import { openDevice } from "airchain/decklink";
import { loudness } from "airchain/elements";

const [path, inPoint, outPoint, name = "virtual:0", mode = "1080i5994"] = Deno.args;

using device = await openDevice(name);
await using deck = await device.openDeck({ mode });
const meter = loudness<VideoFrame>();
await pipeline(
  deck.capture({ in: inPoint, out: outPoint }),
  meter,
  fileOutput(path, { overwrite: false }),
).run();
console.log("%s: %s LUFS", path, meter.measurement.integrated.toFixed(1));
