// Up to four sources in a quad split, each with its name. A source is a clip, a URL or an input.
//   ./run script scripts/multiviewer.ts DEVICE MODE SOURCE...
import { basename } from "node:path";
import { decklinkInput, decklinkOutput } from "airchain";
import { Channel } from "airchain/playout";

const [device, mode, ...sources] = Deno.args;
const channel = new Channel({ mode });
channel.addOutput(decklinkOutput({ device, mode }));

const [width, height] = [channel.width / 2, channel.height / 2];
for (const [index, source] of sources.slice(0, 4).entries()) {
  const [x, y] = [index % 2 * width, Math.floor(index / 2) * height];
  const isInput = /^(decklink|virtual):/.test(source);
  const layer = channel.layer(index);
  layer.set({ x, y, width, height, volume: index === 0 ? 1 : 0 });
  layer.play(isInput ? decklinkInput({ device: source, mode }) : source, { loop: !isInput });

  channel.layer(10 + index).play((ctx) => {
    const bar = height / 10;
    ctx.fillStyle = "rgb(0 0 0 / 0.6)";
    ctx.fillRect(x, y + height - bar, width, bar);
    ctx.fillStyle = "white";
    ctx.font = `600 ${0.6 * bar}px Inter, sans-serif`;
    ctx.textAlign = "center";
    ctx.fillText(basename(source), x + width / 2, y + height - 0.28 * bar, width);
  });
}

Deno.addSignalListener("SIGINT", () => channel.end());
await channel.run();
