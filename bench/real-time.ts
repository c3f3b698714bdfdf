/** A minute on air in real time, with a lower third and a ticker. */
import { longClip, made, rawFile } from "./media.ts";
import { DEVICE, measure, program, verdict, words } from "./processes.ts";

const SECONDS = 60;
const FRAMES = SECONDS * 50;
const MOST_SCRIPT_MILLISECONDS = 1;

/** Gives whether every frame aired on time, and the JavaScript thread's time for each. */
async function onAir(mode: string, source: (string | number)[]): Promise<[boolean, number]> {
  const { printed, cpuSeconds, megabytes } = await measure({
    name: mode,
    command: program("on-air", DEVICE, mode, ...source),
  });
  const { frames, late, dropped, held, milliseconds }: Record<string, number> = JSON.parse(printed);
  console.log(
    `  ${(1000 * cpuSeconds / frames).toFixed(1)} ms of CPU a frame, in ${megabytes.toFixed(0)} MB`,
  );
  const counts =
    `${frames} of ${FRAMES} frames, ${late} late, ${dropped} dropped, ${held} repeated`;
  return [verdict(frames === FRAMES && late + dropped + held === 0, counts), milliseconds];
}

export async function realTimeHd(): Promise<boolean> {
  const clip = await made(
    "minute.mov",
    words`-i ${await longClip(SECONDS)} -f lavfi -i sine=r=48000:d=${SECONDS}
      -map 0:v -map 1 -c:v copy -c:a pcm_s24le
      -af pan=hexadecagonal|${Array.from({ length: 16 }, (_, i) => `c${i}=c0`).join("|")}`,
  );
  console.log("1080p50 in real time for 60 s: a clip, a lower third, a ticker, 16 audio channels");
  const [onTime, milliseconds] = await onAir("1080p50", [clip]);
  return verdict(
    milliseconds < MOST_SCRIPT_MILLISECONDS,
    `${
      milliseconds.toFixed(2)
    } ms a frame on the JavaScript thread (under ${MOST_SCRIPT_MILLISECONDS})`,
  ) && onTime;
}

export async function realTimeUhd(): Promise<boolean> {
  // Several pictures, so that none stays in a cache.
  const pictures = [];
  for (const name of ["testsrc2", "smptehdbars", "testsrc"]) {
    pictures.push(await rawFile(name, "v210", "3840x2160"));
  }
  console.log("2160p50 in real time for 60 s: a raw source and the same graphics");
  const [onTime, milliseconds] = await onAir("2160p50", [SECONDS, ...pictures]);
  console.log(`  ${milliseconds.toFixed(2)} ms a frame on the JavaScript thread`);
  return onTime;
}
