/** Ten times the layers, the playlist or the duration costs at most ten times the time. */
import { cached, clipFile, imageFile, longClip, made, X, Y } from "./media.ts";
import {
  DEVICE,
  inCheckout,
  printTimings,
  program,
  race,
  type Timing,
  verdict,
  words,
} from "./processes.ts";
import { quadSources } from "./quad-split.ts";

const TIMES = 10;
const MOST_MEMORY_GROWTH = 1.1;

/** Races `least` of something against ten times as many, as whole processes. */
async function tenfold(
  what: string,
  least: number,
  command: (count: number) => Promise<string[]>,
): Promise<[holds: boolean, ...Timing[]]> {
  const contenders = [];
  for (const count of [least, TIMES * least]) {
    contenders.push({ name: `${count} ${what}`, command: await command(count) });
  }
  const [few, many] = await race(contenders, 1);
  printTimings([few, many]);
  const ratio = many.seconds / few.seconds;
  return [
    verdict(ratio <= TIMES, `${ratio.toFixed(1)} times the time (at most ${TIMES})`),
    few,
    many,
  ];
}

const play = (path: string, mode: string): string[] =>
  words`${inCheckout("run")} play ${path} --device ${DEVICE} --mode ${mode} --fast`;

export async function growth(): Promise<boolean> {
  console.log("Ten times the work");
  const [sources, image, clip] = [await quadSources(), await imageFile(), await clipFile()];
  const [layers] = await tenfold(
    "layers",
    4,
    (count) =>
      Promise.resolve(
        program(
          "split",
          DEVICE,
          300,
          "",
          image,
          X,
          Y,
          ...Array.from({ length: count }, (_, i) => sources[i % 4]),
        ),
      ),
  );

  const item = await made("item.mp4", words`-i ${clip} -t 0.2 -s 1280x720`);
  const [items] = await tenfold("items", 40, async (count) => {
    const list = cached(`${count}.m3u`);
    await Deno.writeTextFile(list, `${item}\n`.repeat(count));
    return play(list, "720p50");
  });

  const [duration, short, long] = await tenfold(
    "seconds",
    30,
    async (seconds) =>
      play(
        await longClip(seconds),
        "1080p50",
      ),
  );
  const memory = long.megabytes / short.megabytes;
  return verdict(
    memory <= MOST_MEMORY_GROWTH,
    `${memory.toFixed(2)} times the memory (at most ${MOST_MEMORY_GROWTH})`,
  ) && layers && items && duration;
}
