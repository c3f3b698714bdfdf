/** A thousand short items of mixed kinds, and what the process holds after them. */
import { decklinkOutput } from "../mod.ts";
import { Channel, Playlist } from "../playout/mod.ts";
import { execute } from "./processes.ts";

const [EARLY, LATE] = [50, 1000];
/** Each figure is the median over this many items, since what is open changes from one to the next. */
const WINDOW = 21;
const MOST_GROWTH = 1.1;

/** A name, a picture and a sample rate. */
const CLIPS = [
  ["film.mp4", "1920x1080:r=24000/1001", 44100],
  ["pal.mpg", "720x576:r=25", 48000],
  ["ntsc.mov", "720x480:r=30000/1001", 48000],
  ["sport.mkv", "1280x720:r=50", 44100],
] as const;

async function makeClip(path: string, picture: string, sampleRate: number): Promise<string> {
  const inputs = [`testsrc2=d=0.5:s=${picture}`, `sine=d=0.5:r=${sampleRate}`];
  await execute(["ffmpeg", ...inputs.flatMap((input) => ["-f", "lavfi", "-i", input]), path]);
  return path;
}

export async function longPlaylist(): Promise<boolean> {
  await using resources = new AsyncDisposableStack();
  const folder = resources.adopt(
    await Deno.makeTempDir({ prefix: "airchain-bench-" }),
    (path) => Deno.remove(path, { recursive: true }),
  );
  const items = [];
  for (const [name, picture, sampleRate] of CLIPS) {
    items.push({
      source: await makeClip(`${folder}/${name}`, picture, sampleRate),
      duration: 0.08,
    });
  }

  const mode = "720p50";
  const channel = new Channel({ mode, fast: true, asRun: `${folder}/log.csv` });
  const air = channel.addOutput(decklinkOutput({ device: "virtual:0", mode, fast: true }));
  channel.layer(1).play(new Playlist(items, { loop: true }));
  const samples: Record<"megabytes" | "files" | "threads", number>[] = [];
  const entries = (path: string): number => [...Deno.readDirSync(path)].length;
  channel.bus.listen(({ type }) => {
    if (type !== "item") return;
    const megabytes = Deno.memoryUsage().rss / 2 ** 20;
    samples.push({
      megabytes,
      files: entries("/proc/self/fd"),
      threads: entries("/proc/self/task"),
    });
  });
  await channel.run({ duration: 0.08 * LATE });

  const after = (item: number, key: keyof typeof samples[number]): number =>
    samples.slice(item - WINDOW, item).map((sample) => sample[key]).sort((a, b) =>
      a - b
    )[WINDOW >> 1];
  console.log(`A playlist of ${samples.length} items, which gave ${air.stats.frames} frames`);
  return (["megabytes", "files", "threads"] as const).map((key) => {
    const [early, late] = [after(EARLY, key), after(LATE, key)];
    console.log(`  ${key}: ${early.toFixed(0)} after ${EARLY}, ${late.toFixed(0)} after ${LATE}`);
    return late <= early * MOST_GROWTH;
  }).every(Boolean);
}
