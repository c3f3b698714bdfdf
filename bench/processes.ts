/** Times whole processes against each other. */
import { fileURLToPath } from "node:url";

/** One way to do a job. */
export interface Contender {
  readonly name: string;
  readonly command: readonly string[];
  /** The same with next to no work. Its times are taken off, which leaves out starting and ending. */
  readonly idle?: readonly string[];
  /** The frames or buffers that the times are divided among. Default: 1. */
  readonly units?: number;
}

/** The medians of a contender's runs, and its greatest memory. */
export interface Timing {
  readonly name: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** The path of something in the checkout. */
export const inCheckout = (name: string): string =>
  fileURLToPath(new URL(`../${name}`, import.meta.url));

/** A command's words. Blanks in the text part them, and blanks in what is put into it don't. */
export function words(text: TemplateStringsArray, ...values: (string | number)[]): string[] {
  let next = 0;
  return text.join("\0").trim().split(/\s+/).map((word) =>
    word.replaceAll("\0", () => `${values[next++]}`)
  );
}

/** The command that runs one of `bench/programs`. */
export const program = (name: string, ...args: (string | number)[]): string[] => [
  ...words`${inCheckout("run")} script ${inCheckout(`bench/programs/${name}.ts`)}`,
  ...args.map(String),
];

/** A virtual device that nothing else has. */
export const DEVICE = `virtual:0@bench-${Deno.pid}`;

/** Runs a command that must succeed, and gives what it printed. */
export async function execute(
  [program, ...args]: readonly string[],
): Promise<{ stdout: Uint8Array; stderr: string }> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args }).output();
  const text = new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${text}`);
  return { stdout, stderr: text };
}

/** Runs a command once, and gives what it took and what it printed. */
export async function measure(
  { name, command, idle, units = 1 }: Contender,
): Promise<Timing & { readonly printed: string }> {
  const start = performance.now();
  const { stdout, stderr } = await execute(["/usr/bin/time", "-f", "%U %S %M", ...command]);
  const seconds = (performance.now() - start) / 1000;
  const [user, system, kibibytes] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  const less = idle && await measure({ name, command: idle });
  return {
    name,
    seconds: (seconds - (less?.seconds ?? 0)) / units,
    cpuSeconds: (user + system - (less?.cpuSeconds ?? 0)) / units,
    megabytes: kibibytes * 1024 / 1e6,
    printed: new TextDecoder().decode(stdout),
  };
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the contenders in turn, so that a noisy machine is unfair to none. The first round only warms caches. */
export async function race(contenders: readonly Contender[], rounds = 5): Promise<Timing[]> {
  const runs: Timing[][] = contenders.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const timing = await measure(contender);
      if (round > 0) runs[index].push(timing);
    }
  }
  return runs.map((timings) => ({
    name: timings[0].name,
    seconds: median(timings.map(({ seconds }) => seconds)),
    cpuSeconds: median(timings.map(({ cpuSeconds }) => cpuSeconds)),
    megabytes: Math.max(...timings.map(({ megabytes }) => megabytes)),
  }));
}

/** How many times as fast the first is as the fastest of the others. */
export const lead = ([ours, ...peers]: readonly Timing[]): number =>
  Math.min(...peers.map(({ seconds }) => seconds)) / ours.seconds;

/** `scale` is how many of the `unit` there are to each second that was measured. */
export function printTimings(timings: readonly Timing[], unit = "s", scale = 1): void {
  for (const { name, seconds, cpuSeconds, megabytes } of timings) {
    const [time, cpu] = [seconds, cpuSeconds].map((value) =>
      (value * scale).toFixed(2).padStart(7)
    );
    const memory = megabytes.toFixed(0).padStart(4);
    console.log(`  ${name.padEnd(20)} ${time} ${unit}  ${cpu} ${unit} of CPU  ${memory} MB`);
  }
}

/** Prints a result with its limit, and gives whether it `holds`. */
export function verdict(holds: boolean, text: string): boolean {
  console.log(`  ${holds ? "holds" : "MISSES"}: ${text}`);
  return holds;
}
