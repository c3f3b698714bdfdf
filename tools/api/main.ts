/** `./run api` adds what is new in the public API to its snapshot. It never takes a line out. */
import { fileURLToPath } from "node:url";
import { commandLines, elementLines, modeLines, monitorLines } from "./product.ts";
import { typeLines } from "./types.ts";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const SNAPSHOT = "tests/project/api.txt";
const HEADING = '# The public API, a fact a line. It only grows: "./run api" adds to it.';

/** The API as it is now, in lines that each stand alone. */
export async function currentApi(): Promise<string[]> {
  const { exports }: { exports: Record<string, string> } = JSON.parse(
    await Deno.readTextFile(`${ROOT}deno.json`),
  );
  const entries = new Map(
    Object.entries(exports).map(([path, file]) => [`airchain${path.slice(1)}`, file]),
  );
  const lines = typeLines(ROOT, entries);
  for (const [entry, file] of entries) {
    const values = Object.keys(await import(`../../${file}`));
    lines.push(...values.map((name) => `${entry} ${name} is a value`));
  }
  const folder = await Deno.makeTempDir({ prefix: "airchain-api-" });
  try {
    lines.push(...elementLines(), ...modeLines(), ...await monitorLines(folder));
    lines.push(...await commandLines(ROOT, folder));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
  return [...new Set(lines)].sort();
}

export async function savedApi(): Promise<string[]> {
  return (await Deno.readTextFile(ROOT + SNAPSHOT)).split("\n").filter((line) =>
    line && !line.startsWith("#")
  );
}

/** What is wrong with the snapshot and what to do, each empty if nothing is. */
export function compare(saved: string[], current: string[]): { broken: string; added: string } {
  const only = (these: string[], those: string[], sign: string, advice: string): string => {
    const lines = [...new Set(these).difference(new Set(those))];
    return lines.length ? [advice, ...lines.map((line) => `${sign} ${line}`), ""].join("\n") : "";
  };
  return {
    broken: only(
      saved,
      current,
      "-",
      "These parts of the public API are gone or have changed, which breaks users' scripts. Put " +
        `them back. If a line has only widened, as by an optional argument, delete it from ${SNAPSHOT}.`,
    ),
    added: only(
      current,
      saved,
      "+",
      'These parts of the public API are new. To support them for ever, run "./run api" and commit.',
    ),
  };
}

if (import.meta.main) {
  const [saved, current] = [await savedApi(), await currentApi()];
  const all = [...new Set([...saved, ...current])].sort();
  await Deno.writeTextFile(ROOT + SNAPSHOT, [HEADING, ...all, ""].join("\n"));
  console.error(`${SNAPSHOT} has ${all.length - new Set(saved).size} new lines.`);
  const { broken } = compare(saved, current);
  if (broken) console.error(broken), Deno.exit(1);
}
