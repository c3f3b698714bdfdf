// The fuzzer: "./run fuzz [TARGET...] [--runs N | --seconds N] [--seed N]". See docs/faults.md.
//
// A target has `inputs` and `check(input)`, which parses and asserts what must hold of the result.
// It may also throw an AirchainError that a person can read. Anything else is a finding.
import { ok } from "node:assert/strict";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { AirchainError } from "airchain";
import { TARGETS } from "./targets.ts";

/** For one input. It is processor time, which the machine's load doesn't change. */
const MOST_SECONDS = Number(Deno.env.get("AIRCHAIN_FUZZ_PATIENCE") ?? 3);
const MOST_MEBIBYTES = 1024;
const LONGEST_LINE = 2000;

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const encoded = (input) =>
  input instanceof Uint8Array ? input : new TextEncoder().encode(JSON.stringify(input));

function assertClear(error, input) {
  if (!(error instanceof AirchainError)) throw error;
  const { message } = error;
  ok(message.split("\n").every(({ length }) => length <= LONGEST_LINE), "the message is too long");
  const [slip] = /\bundefined\b|\bNaN\b|\[object |Cannot |Invalid /.exec(message) ?? [];
  const given = new TextDecoder().decode(encoded(input)).replaceAll("\0", "");
  ok(!slip || given.includes(slip), `the message is unclear: ${message}`);
}

/** Runs one target, and gives whether it passed. */
async function fuzz(name, { inputs, check, share = 1 }, { runs, seconds, seed }) {
  // A crash or an endless loop leaves its input here.
  const path = join(tmpdir(), `airchain-fuzz-${name}-${Deno.pid}`);
  const counts = { accepted: 0, refused: 0 };
  let costly = false;
  const oracle = async (input) => {
    if (costly) return; // shrinking it would take hours
    Deno.writeFileSync(path, encoded(input));
    const [time, memory] = [processorSeconds(), process.resourceUsage().maxRSS];
    try {
      await check(input);
      counts.accepted++;
    } catch (error) {
      assertClear(error, input);
      counts.refused++;
    }
    const took = [processorSeconds() - time, (process.resourceUsage().maxRSS - memory) / 1024];
    costly = took[0] > MOST_SECONDS || took[1] > MOST_MEBIBYTES;
    ok(!costly, `it took ${took[0].toFixed(1)} s, and ${took[1].toFixed()} MiB`);
  };
  const start = processorSeconds();
  const result = await fc.check(fc.asyncProperty(inputs, oracle), {
    seed: Number(seed),
    numRuns: seconds ? Infinity : Math.ceil(runs * share),
    interruptAfterTimeLimit: seconds ? 1000 * seconds : undefined,
  });
  const spent = (processorSeconds() - start).toFixed(1);
  console.log(`${name}: ${counts.accepted} accepted, ${counts.refused} refused, in ${spent} s`);
  if (!result.counterexample) {
    Deno.removeSync(path);
    return true;
  }
  const [input] = result.counterexample;
  Deno.writeFileSync(path, encoded(input));
  const shown = JSON.stringify(new TextDecoder().decode(encoded(input)))
    .replace(/(.{1,30}?)\1{20,}/g, "$1$1…");
  const reason = `${result.errorInstance.stack}`.replace(/(.{200}).+/g, "$1…");
  console.log(`FAILED with seed ${seed}, on ${path}: ${shown.slice(0, 600)}\n${reason}`);
  return false;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "2000" },
    seconds: { type: "string" },
    seed: { type: "string", default: `${Math.floor(Math.random() * 1e9)}` },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) {
  console.error(`there is no target "${unknown}". Use ${Object.keys(TARGETS).join(", ")}.`);
  Deno.exit(2);
}
console.warn = () => {}; // a canvas warns of what it ignores
console.log(`seed ${values.seed}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  await using resources = new AsyncDisposableStack();
  if (!await fuzz(name, await TARGETS[name](resources), values)) Deno.exitCode = 1;
}
