// A display for windows, and scripts that run on it.
import { ffmpeg, run, startAirchain, words } from "./programs.ts";

/** A display of our own, with a way to run programs on it and to read its pixels. */
export async function display() {
  const server = new Deno.Command("Xvfb", {
    args: words`-displayfd 1 -screen 0 640x480x24 -nolisten tcp -noreset`,
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const reader = server.stdout.getReader();
  const env = {
    DISPLAY: `:${parseInt(new TextDecoder().decode((await reader.read()).value))}`,
    SDL_VIDEODRIVER: "x11",
  };
  return {
    env,
    xdotool: async (...template) => (await run("xdotool", words(...template), { env })).stdout,
    async pixel(x, y) {
      const { bytes } =
        await ffmpeg`-f x11grab -draw_mouse 0 -video_size 2x2 -i ${env.DISPLAY}+${x},${y} -frames:v 1 -pix_fmt rgb24 -f rawvideo -`;
      return [...bytes.subarray(0, 3)].map((level) => Math.round(level / 32)).join();
    },
    async [Symbol.asyncDispose]() {
      server.kill();
      await Promise.all([server.status, reader.cancel()]);
    },
  };
}

export async function script(file, env, source) {
  await Deno.writeTextFile(file("script.ts"), `import { launch } from "airchain";\n${source}`);
  const { child, result } = startAirchain(["script", file("script.ts")], { env });
  return {
    result,
    async [Symbol.asyncDispose]() {
      try {
        child.kill();
      } catch { /* it has ended */ }
      await result;
    },
  };
}
