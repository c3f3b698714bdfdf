/** The other programs that compiling needs. */
import { basename, dirname } from "node:path";
import { AirchainError } from "../../core/errors.ts";
import { importFlags } from "../deno.ts";

export interface Outcome {
  readonly success: boolean;
  readonly stdout: string;
  /** Standard error, without Deno's prefix or a backtrace of its own code. */
  readonly complaint: string;
}

/** Runs a program to its end. One that isn't installed has failed. */
export async function attempt(program: string, args: string[], cwd?: string): Promise<Outcome> {
  const env = { NO_COLOR: "1", RUST_BACKTRACE: "0", LC_ALL: "C" };
  try {
    const result = await new Deno.Command(program, { args, cwd, env, stdin: "null" }).output();
    const [stdout, stderr] = [result.stdout, result.stderr].map((bytes) =>
      new TextDecoder().decode(bytes)
    );
    const complaint = stderr.replace(/^error: /, "").replace(/\nStack backtrace:.*/s, "").trim();
    return { success: result.success, stdout, complaint };
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    return { success: false, stdout: "", complaint: "it is not installed" };
  }
}

/** The output of a program that must succeed. */
export async function outputOf(program: string, ...args: string[]): Promise<string> {
  const { success, stdout, complaint } = await attempt(program, args);
  if (success) return stdout;
  throw new AirchainError("library", `compile needs ${basename(program)}, but: ${complaint}`);
}

/** Runs one of Deno's commands on a script, with the imports that it has when it is run. */
export async function denoOn(script: string, command: string, ...flags: string[]): Promise<string> {
  const args = [command, "--quiet", ...importFlags(script), ...flags, script];
  const { success, stdout, complaint } = await attempt(Deno.execPath(), args, dirname(script));
  if (success) return stdout;
  throw new AirchainError("media", `can't compile "${script}": ${complaint}`);
}
