// A channel in a window, under Xvfb.
import { deepEqual } from "node:assert/strict";
import { display, script } from "../support/desktop.ts";
import { eventually, scratch } from "../support/programs.ts";

for (const fast of [false, true]) {
  Deno.test(`a window shows a channel${fast ? " that is fast" : ""}, also after a block`, async () => {
    using file = scratch();
    await using screen = await display();
    await using program = await script(
      file,
      screen.env,
      `import { existsSync } from "node:fs";
      import { autoVideoSink } from "airchain/elements";
      import { Channel } from "airchain/playout";
      const channel = new Channel({ mode: "pal", fast: ${fast} });
      const window = channel.addOutput(autoVideoSink());
      channel.bus.listen(() => {});
      let colour = "red";
      channel.layer(1).play((ctx) => {
        if (colour === "red" && existsSync(${JSON.stringify(file("block"))})) {
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
          colour = "blue";
        }
        if (existsSync(${JSON.stringify(file("end"))})) channel.end();
        ctx.fillStyle = colour;
        ctx.fillRect(0, 0, 720, 576);
      });
      await channel.run();
      console.log(window.error?.message ?? "whole");`,
    );
    for (const [colour, then] of [["8,0,0", "block"], ["0,0,8", "end"]]) {
      await eventually(async () => await screen.pixel(320, 240) === colour, colour);
      await Deno.writeTextFile(file(then), "");
    }
    const { code, stdout, stderr } = await program.result;
    deepEqual([code, stdout, stderr], [0, "whole\n", ""]);
  });
}
