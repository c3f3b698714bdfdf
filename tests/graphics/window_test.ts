import { deepEqual, ok } from "node:assert/strict";

/** The label's link covers 100 to 196 across, and 100 to 146 down, in a design twice the window's size. */
const SCRIPT = `
  import { pipeline } from "airchain";
  import { autoVideoSink } from "airchain/elements";
  import { canvasSrc, Label } from "airchain/graphics";

  const label = new Label("\\\\l5link|LINK\\\\l plain", {
    font: '40px "DejaVu Sans Mono"',
    onHover: (link) => console.log("hover", String(link)),
    onClick: (link) => console.log("click", String(link)),
  });
  const source = canvasSrc((ctx) => label.draw(ctx, 100, 100), {
    mode: "720p50",
    designHeight: 1440,
  });
  await using air = pipeline(source, autoVideoSink({ title: "Links" }));
  await air.play();
  console.log("playing");
  await air.ended();
`;

/** A child process, which ends with its scope, and the lines that it prints. */
function start(command: string, args: string[], env = {}) {
  const cwd = new URL("../..", import.meta.url);
  const child = new Deno.Command(command, {
    args,
    env,
    cwd,
    stdout: "piped",
    signal: AbortSignal.timeout(60000),
  }).spawn();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  return {
    async line() {
      while (!text.includes("\n")) {
        const { done, value } = await reader.read();
        if (done) return undefined;
        text += value;
      }
      const [line] = text.split("\n");
      text = text.slice(line.length + 1);
      return line;
    },
    async [Symbol.asyncDispose]() {
      await child[Symbol.asyncDispose]();
      await reader.cancel();
    },
  };
}

Deno.test("a real pointer in a real window hovers over a label's link, and clicks it", async () => {
  await using server = start("Xvfb", [
    "-displayfd",
    "1",
    "-nolisten",
    "tcp",
    "-noreset",
    "-screen",
    "0",
    "1280x720x24",
  ]);
  const env = { DISPLAY: `:${await server.line()}`, SDL_VIDEODRIVER: "x11" };
  await using script = start(Deno.execPath(), ["eval", SCRIPT], env);
  const user = async (actions: string) => {
    const args = `search --sync --onlyvisible --name ^Links$ ${actions}`.split(" ");
    ok((await new Deno.Command("xdotool", { args, env }).output()).success);
    return await script.line();
  };
  deepEqual([
    await script.line(),
    await user("mousemove --window %1 45 60 mousemove --window %1 55 60"),
    await user("mousemove --window %1 60 60 click 1"),
    await user("mousemove --window %1 110 60 click 1"),
  ], ["playing", "hover 5", "click 5", "hover undefined"]);
});
