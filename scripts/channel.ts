// A station in a box: a schedule with filler, a logo and a clock, on SDI, with a log and a monitor.
//   ./run script scripts/channel.ts SCHEDULE LOGO [DEVICE] [MODE]
import { decklinkOutput, loadImage } from "airchain";
import { clock, logoBug } from "airchain/graphics";
import { Channel, monitor, Playlist } from "airchain/playout";

const [schedule, logo, device = "virtual:0", mode = "1080i50"] = Deno.args;

const channel = new Channel({ mode, asRun: "as-run.csv" });
channel.addOutput(decklinkOutput({ device, mode }));
channel.layer(10).play(new Playlist(schedule, { loop: true })).catch(() => {
  Deno.exitCode = 1; // the bus has said why the schedule can't be read
  channel.end();
});
channel.layer(20).play([logoBug({ image: await loadImage(logo) }), clock()]);

await using page = monitor(channel);
console.log(`The monitor is at ${page.url}`);
channel.bus.listen((message) => {
  if (message.type === "item") console.log("On air: %s", message.title);
  if (message.type === "warning") console.warn("%s", message.text);
});

Deno.addSignalListener("SIGINT", () => channel.end());
await channel.run();
