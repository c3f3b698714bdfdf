// A live input, with a logo in its corner, to an output.
//   ./run script scripts/live-bug.ts LOGO [INPUT] [OUTPUT] [MODE]
import { decklinkInput, decklinkOutput, loadImage, overlay, pipeline } from "airchain";
import { logoBug } from "airchain/graphics";

const [logo, input = "virtual:0", output = "virtual:1", mode = "1080i50"] = Deno.args;

const air = pipeline(
  decklinkInput({ device: input, mode }),
  overlay(logoBug({ image: await loadImage(logo) })),
  decklinkOutput({ device: output, mode }),
);
Deno.addSignalListener("SIGINT", () => air.end());
await air.run();
