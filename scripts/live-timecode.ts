// A clip with its timecode drawn over it, on an SDI output.
//   ./run script scripts/live-timecode.ts CLIP [DEVICE] [RECORDING]
import { clip, decklinkOutput, overlay, pipeline } from "airchain";

const [media, device = "virtual:0", record] = Deno.args;

await pipeline(
  clip(media),
  overlay((ctx, frame) => {
    ctx.font = "bold 56px sans-serif";
    ctx.fillStyle = "white";
    ctx.fillText(`Live ${frame.timecode}`, 160, 960);
  }),
  decklinkOutput({ device, mode: "1080p50", record }),
).run();
