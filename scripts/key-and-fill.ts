// A lower third as fill and key, for a vision mixer's keyer.
//   ./run script scripts/key-and-fill.ts TITLE [SUBTITLE] [DEVICE] [MODE] [SECONDS]
import { decklinkOutput, pipeline } from "airchain";
import { canvasSrc, lowerThird } from "airchain/graphics";

const [title, subtitle, device = "virtual:0", mode = "1080i50", seconds = "6"] = Deno.args;
const duration = Number(seconds);

await pipeline(
  canvasSrc(lowerThird({ title, subtitle }).in(0).out(duration - 0.6), { duration }),
  decklinkOutput({ device, mode, keying: "external" }),
).run();
