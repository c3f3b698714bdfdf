/** The benchmarks' inputs and helpers, which are made here, and the check that outputs agree. */
import { execute, inCheckout, words } from "./processes.ts";

export const FFMPEG: readonly string[] = words`ffmpeg -v error -y -nostdin`;

/** Where the translucent picture goes. */
export const [X, Y] = [160, 820];

export const cached = (name: string): string => inCheckout(`.cache/bench/${name}`);

/** The path of what ffmpeg makes from these arguments. */
export async function made(name: string, args: readonly string[]): Promise<string> {
  const path = cached(name);
  if (await Deno.stat(path).catch(() => false)) return path;
  console.error(`Making ${name}, once.`);
  await Deno.mkdir(cached(""), { recursive: true });
  await execute([...FFMPEG, ...args, cached(`new-${name}`)]);
  await Deno.rename(cached(`new-${name}`), path);
  return path;
}

/** Builds one of the C++ programs in `bench/programs`, and gives its path, `cached(name)`. */
export async function compile(name: string, libraries: string): Promise<string> {
  const { stdout } = await execute(words`pkg-config --cflags --libs ${libraries}`);
  await Deno.mkdir(cached(""), { recursive: true });
  await execute([
    ...words`c++ -std=c++17 -O2 -o ${cached(name)} ${inCheckout(`bench/programs/${name}.cpp`)}`,
    ...new TextDecoder().decode(stdout).trim().split(/\s+/),
  ]);
  return cached(name);
}

/** Ten seconds of 1080p50 H.264 and AAC. */
export const clipFile = (): Promise<string> =>
  made(
    "clip.mp4",
    words`-f lavfi -i testsrc2=s=1920x1080:r=50:d=10 -f lavfi -i sine=r=48000:d=10 -ac 2
      -c:v libx264 -pix_fmt yuv420p -colorspace bt709 -c:a aac`,
  );

/** That clip over and over, for a multiple of ten seconds. */
export async function longClip(seconds: number): Promise<string> {
  const list = cached("clips.txt");
  await clipFile();
  await Deno.writeTextFile(list, "file clip.mp4\nduration 10\n".repeat(seconds / 10));
  return made(
    `${seconds}s.mp4`,
    words`-f concat -i ${list} -f lavfi -i sine=r=48000:d=${seconds} -map 0:v -map 1 -c:v copy -ac 2`,
  );
}

/** A translucent 1600×200 PNG. */
export const imageFile = (): Promise<string> =>
  made("image.png", words`-f lavfi -i color=0x808080@0.6:s=1600x200,format=rgba -frames:v 1`);

/** One bare picture from one of ffmpeg's generators, in one of its pixel formats or in v210. */
export function rawFile(generator: string, format: string, size = "1920x1080"): Promise<string> {
  const layout = format === "v210" ? words`-c:v v210` : words`-pix_fmt ${format}`;
  return made(`${generator}-${size}.${format}`, [
    ...words`-f lavfi -i ${generator}=s=${size} -frames:v 1 -f rawvideo`,
    ...layout,
  ]);
}

/** The first frame of a file, as planar 10-bit 4:2:2. `input` tells ffmpeg what a bare file is. */
export async function firstFrame(
  path: string,
  input: readonly string[] = [],
): Promise<Uint16Array> {
  const { stdout } = await execute([
    ...FFMPEG,
    ...input,
    ...words`-i ${path} -frames:v 1 -pix_fmt yuv422p10le -f rawvideo -`,
  ]);
  await Deno.remove(path);
  return new Uint16Array(stdout.slice().buffer);
}

/**
 * No one may win by doing less. Each has its own filters, so the pictures are not the same, but the
 * ratio of peak to error must reach `leastDecibels` in luma and in chroma.
 */
export function checkAgreement(
  ours: Uint16Array,
  peers: Readonly<Record<string, Uint16Array>>,
  leastDecibels: number,
): void {
  for (const [name, theirs] of Object.entries(peers)) {
    const half = ours.length / 2;
    const decibels = [0, half].map((start) => {
      let squares = 0;
      for (let i = start; i < start + half; i++) squares += (ours[i] - theirs[i]) ** 2;
      return 10 * Math.log10(1023 ** 2 * half / squares);
    });
    const [luma, chroma] = decibels.map((value) =>
      value === Infinity ? "exact" : `${value.toFixed(0)} dB`
    );
    const text = `against ${name}'s picture, luma is ${luma} and chroma ${chroma}`;
    if (!decibels.every((value) => value >= leastDecibels)) throw new Error(text);
    console.log(`  ${text}`);
  }
}
