/** Times whole processes against each other. */

/** One way to do a job. */
export interface Contender {
  readonly name: string;
  readonly command: readonly string[];
}

/** The medians of a contender's runs, and its greatest memory. */
export interface Timing {
  readonly name: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Runs a command that must succeed, and gives what it printed. */
export async function execute(
  [program, ...args]: readonly string[],
): Promise<{ stdout: Uint8Array; stderr: string }> {
  const { success, stdout, stderr } = await new Deno.Command(program, { args }).output();
  const text = new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${text}`);
  return { stdout, stderr: text };
}

async function once({ name, command }: Contender): Promise<Timing> {
  const start = performance.now();
  const { stderr } = await execute(["/usr/bin/time", "-f", "%U %S %M", ...command]);
  const seconds = (performance.now() - start) / 1000;
  const [user, system, kibibytes] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  return { name, seconds, cpuSeconds: user + system, megabytes: kibibytes * 1024 / 1e6 };
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the contenders in turn, so that a noisy machine is unfair to none. The first round only warms caches. */
export async function race(contenders: readonly Contender[], rounds = 5): Promise<Timing[]> {
  const runs: Timing[][] = contenders.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const timing = await once(contender);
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

export function printTimings(timings: readonly Timing[]): void {
  for (const { name, seconds, cpuSeconds, megabytes } of timings) {
    console.log(
      `  ${name.padEnd(16)} ${seconds.toFixed(2)} s  ${cpuSeconds.toFixed(2)} s of CPU  ${
        megabytes.toFixed(0).padStart(4)
      } MB`,
    );
  }
}
