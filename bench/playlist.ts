/** A thousand short items of mixed kinds through `play`, and what the process holds after them. */
import { delay } from "../core/condition.ts";
import { execute, inCheckout, median } from "./processes.ts";

const MARKS = [50, 500, 1000];
/** Each figure is a median over this many items around its mark, since what is open differs. */
const WINDOW = 40;
const MOST_GROWTH = 1.1;
const ITEM_SECONDS = 0.08;

/** A name, a picture and a sample rate. */
const CLIPS = [
  ["film.mp4", "1920x1080:r=24000/1001", 44100],
  ["pal.mpg", "720x576:r=25", 48000],
  ["ntsc.mov", "720x480:r=30000/1001", 48000],
  ["sport.mkv", "1280x720:r=50", 44100],
] as const;

type Holdings = Record<"megabytes" | "open files", number>;

function holdingsOf(pid: number): Holdings {
  const [, kibibytes] = /VmRSS:\s*(\d+)/.exec(Deno.readTextFileSync(`/proc/${pid}/status`))!;
  return {
    "megabytes": Number(kibibytes) * 1024 / 1e6,
    "open files": [...Deno.readDirSync(`/proc/${pid}/fd`)].length,
  };
}

export async function longPlaylist(): Promise<boolean> {
  await using resources = new AsyncDisposableStack();
  const folder = resources.adopt(
    await Deno.makeTempDir({ prefix: "airchain-bench-" }),
    (path) => Deno.remove(path, { recursive: true }),
  );
  for (const [name, picture, sampleRate] of CLIPS) {
    const inputs = [`testsrc2=d=0.5:s=${picture}`, `sine=d=0.5:r=${sampleRate}`];
    await execute([
      "ffmpeg",
      ...inputs.flatMap((input) => ["-f", "lavfi", "-i", input]),
      `${folder}/${name}`,
    ]);
  }
  const [list, log] = [`${folder}/list.csv`, `${folder}/log.jsonl`];
  await Deno.writeTextFile(
    list,
    `file,duration\n${CLIPS.map(([name]) => `${name},${ITEM_SECONDS}\n`).join("")}`,
  );
  await Deno.writeTextFile(log, "");

  await using player = new Deno.Command(inCheckout("run"), {
    args: [
      "play",
      list,
      "--as-run",
      log,
      ..."--device virtual:0 --mode 720p50 --loop --fast".split(" "),
    ],
  }).spawn();
  const samples: Holdings[][] = MARKS.map(() => []);
  for (let played = 0; played < MARKS.at(-1)! + WINDOW / 2; await delay(10)) {
    played = (await Deno.readTextFile(log)).split('"played"').length - 1;
    const held = holdingsOf(player.pid);
    samples[MARKS.findIndex((mark) => Math.abs(played - mark) < WINDOW / 2)]?.push(held);
  }

  return (["megabytes", "open files"] as const).map((key) => {
    const figures = samples.map((window) => median(window.map((sample) => sample[key])));
    console.log(`${key} after ${MARKS.join(", ")} items: ${figures.map(Math.round).join(", ")}`);
    return figures.at(-1)! <= MOST_GROWTH * figures[0];
  }).every(Boolean);
}
