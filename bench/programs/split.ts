// 10-bit 1080p sources in a square grid, under a picture, to the virtual card.
//   split.ts DEVICE FRAMES RECORDING IMAGE X Y SOURCE...
import { bin, decklinkOutput, link, loadImage, overlay, Pipeline } from "airchain";
import { compositor, queue } from "airchain/elements";
import { readPicture, repeated } from "./raw.ts";

const [device, count, record, path, x, y, ...sources] = Deno.args;
const side = Math.ceil(Math.sqrt(sources.length));
const [width, height] = [1920 / side, 1080 / side];
const grid = compositor({
  layout: sources.map((_, i) => ({
    x: i % side * width,
    y: Math.floor(i / side) * height,
    width,
    height,
  })),
});
const image = await loadImage(path);
const output = bin(
  overlay((ctx) => ctx.drawImage(image, Number(x), Number(y))),
  queue({ maxSizeBuffers: 2 }),
  decklinkOutput({ device, mode: "1080p50", fast: true, record: record || undefined }),
);
const air = new Pipeline();
air.add(grid, output);
link(grid, output);
for (const source of sources) {
  const frames = repeated({
    pictures: [await readPicture(source, "I422_10LE")],
    count: Number(count),
  });
  air.add(frames);
  link(frames, grid);
}
await air.run();
