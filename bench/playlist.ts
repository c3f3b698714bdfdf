/** A thousand short items of mixed kinds, and what the process holds after them. */
import { decklinkOutput } from "../mod.ts";
import { Channel, Playlist } from "../playout/mod.ts";
import { execute, median } from "./processes.ts";

/** The items after which it looks. What is in use is a median over the 11 before, since items differ. */
const MARKS = [50, 500, 1000];
const WINDOW = 11;
const MOST_GROWTH = 1.1;

declare const gc: (options: object) => void;

/** What the process holds. In use is what stays resident once V8 and malloc have given back all they can. */
function holdings(): Record<"megabytes in use" | "megabytes resident" | "open files", number> {
  const { rss } = Deno.memoryUsage();
  gc({ type: "major", execution: "sync", flavor: "last-resort" });
  const libc = Deno.dlopen("libc.so.6", { malloc_trim: { parameters: ["usize"], result: "i32" } });
  libc.symbols.malloc_trim(0n);
  libc.close();
  return {
    "megabytes in use": Deno.memoryUsage().rss / 1e6,
    "megabytes resident": rss / 1e6,
    "open files": [...Deno.readDirSync("/proc/self/fd")].length,
  };
}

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
  const samples: ReturnType<typeof holdings>[][] = MARKS.map(() => []);
  let played = 0;
  channel.bus.listen(({ type }) => {
    if (type !== "item") return;
    played++;
    samples[MARKS.findIndex((mark) => played <= mark && played > mark - WINDOW)]?.push(holdings());
  });
  await channel.run({ duration: 0.08 * MARKS.at(-1)! });

  console.log(`${played} items gave ${air.stats.frames} frames. After ${MARKS.join(", ")}:`);
  return (["megabytes in use", "megabytes resident", "open files"] as const).map((key) => {
    const figures = samples.map((window) =>
      key === "megabytes resident" ? window[0][key] : median(window.map((sample) => sample[key]))
    );
    console.log(`  ${key}: ${figures.map(Math.round).join(", ")}`);
    // V8 and malloc take some hundreds of items to settle on how much free memory they keep.
    return figures[2] <= MOST_GROWTH * figures[key === "megabytes resident" ? 1 : 0];
  }).every(Boolean);
}
