// Each script is run as its first lines say, and what it sends is captured from the card's cable.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { videoTestSrc } from "airchain/elements";
import { decklinkInput, decklinkOutput, pipeline } from "airchain";
import { Rack } from "../decklink/support.ts";
import { near, yuvAt } from "../support/pipelines.ts";
import { ffmpeg, ffprobe, ROOT, scratch, start } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const mode = "pal-widescreen";
const [logo, ...greys] = await Promise.all(
  [["logo.png", 255], ["a.mkv", 60], ["b.mkv", 100], ["c.mkv", 140], ["d.mkv", 180]].map(
    async ([name, luma]) => {
      await ffmpeg`-f lavfi -i nullsrc=s=160x90:d=1,geq=${luma}:128:128 ${
        name === "logo.png" ? ["-frames:v", 1] : []
      } ${files(name)}`;
      return files(name);
    },
  ),
);

const startScript = (rack, name, args, env) =>
  start(`${ROOT}run`, ["script", `${ROOT}scripts/${name}.ts`, ...args], {
    cwd: files(),
    env: { AIRCHAIN_VIRTUAL_RACK: rack.name, NO_COLOR: "1", ...env },
  });

/** Waits for a frame with these luma levels on a cable, and then stops the script as Ctrl-C does. */
async function finds(rack, script, device, points) {
  let last;
  try {
    using card = await rack.open(device);
    const input = pipeline(decklinkInput({ device: card, mode }));
    const deadline = Date.now() + 40_000;
    for await (using frame of input) {
      last = await Promise.all(points.map(async ([x, y]) => (await yuvAt(frame, x, y))[0]));
      if (points.every(([, , luma], i) => Math.abs(last[i] - luma) < 60)) break;
      ok(Date.now() < deadline, `the wire has ${last}`);
    }
  } finally {
    script.child.kill("SIGINT");
  }
  const result = await script.result;
  equal(result.code, 0, result.stderr);
  return result;
}

Deno.test("the channel plays its schedule with a logo, and keeps a log", async () => {
  using rack = new Rack();
  await Deno.writeTextFile(files("day.m3u"), "a.mkv\nb.mkv\n");
  const script = startScript(rack, "channel", ["day.m3u", logo, "virtual:0", mode]);
  const { stdout } = await finds(rack, script, 0, [[360, 288, 400], [650, 50, 860]]);
  match(stdout, /The monitor is at http.*\nOn air: a\.mkv\nOn air: b\.mkv/);
  match(await Deno.readTextFile(files("as-run.csv")), /,25,played,a\.mkv,/);
  const { code, stderr } = await startScript(rack, "channel", ["gone.csv", logo, "virtual:0", mode])
    .result;
  deepEqual([code, /gone\.csv.*no such file/.test(stderr)], [1, true], stderr);
});

Deno.test("the multiviewer shows four sources, each in its quarter", async () => {
  using rack = new Rack();
  const script = startScript(rack, "multiviewer", ["virtual:0", mode, ...greys]);
  await finds(rack, script, 0, [[100, 100, 240], [500, 100, 400], [100, 400, 560], [
    500,
    400,
    720,
  ]]);
});

Deno.test("the live bug lies on what comes in", async () => {
  using rack = new Rack();
  using card = await rack.open(0);
  const source = pipeline(
    videoTestSrc({ pattern: "white" }),
    decklinkOutput({ device: card, mode }),
  );
  await ffmpeg`-i ${greys[0]} -frames:v 1 ${files("dark.png")}`;
  const running = source.run();
  try {
    const script = startScript(rack, "live-bug", [
      files("dark.png"),
      "virtual:0",
      "virtual:1",
      mode,
    ]);
    await finds(rack, script, 1, [[360, 288, 940], [650, 50, 340]]);
  } finally {
    source.end();
    await running;
  }
});

Deno.test("the lower third goes to the keyer, and the script ends by itself", async () => {
  using rack = new Rack();
  const script = startScript(rack, "key-and-fill", ["A title", "A line", "virtual:0", mode, "2"]);
  let [brightest, ended] = [0, false];
  script.result.then(() => ended = true);
  using card = await rack.open(0);
  for await (using frame of pipeline(decklinkInput({ device: card, mode }))) {
    brightest = Math.max(brightest, (await yuvAt(frame, 62, 470))[0]);
    if (ended) break;
  }
  const { code, stderr } = await script.result;
  deepEqual([code, brightest > 100], [0, true], `${stderr} ${brightest}`);
});

Deno.test("the ingest writes exactly the edit, with its timecode and loudness", async () => {
  using rack = new Rack();
  const { code, stdout, stderr } = await startScript(rack, "ingest", [
    "tape.mov",
    "01:00:10:00",
    "01:00:10:15",
    "virtual:0",
    "pal",
  ]).result;
  equal(code, 0, stderr);
  match(stdout, /^tape\.mov: -\d+\.\d LUFS\n$/);
  const { video } = await ffprobe(files("tape.mov"));
  deepEqual([video.nb_read_packets, video.tags.timecode], ["15", "01:00:10:00"]);
});

Deno.test("the Ogg player plays a file's sound and prints its tags", async () => {
  using rack = new Rack();
  await ffmpeg`-f lavfi -i aevalsrc=0.5*sin(2*PI*440*t):s=48000:d=0.3 -metadata title=Tone ${
    files("a b.ogg")
  }`;
  const env = {
    SDL_AUDIODRIVER: "disk",
    SDL_DISKAUDIOFILE: files("heard"),
    SDL_DISKAUDIODELAY: "10",
  };
  const { code, stdout, stderr } = await startScript(rack, "ogg-player", ["a b.ogg"], env).result;
  deepEqual([code, /Tone/.test(stdout)], [0, true], stderr);
  const heard = new Float32Array((await Deno.readFile(files("heard"))).buffer).filter(Boolean);
  near(heard.length, (await ffmpeg`-i ${files("a b.ogg")} -f f32le -`).bytes.length / 4, 2);
  near(Math.max(...heard), 0.5, 0.05);
});
