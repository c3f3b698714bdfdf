/**
 * A portable tool's JavaScript. The bundles go in `script/`, one folder below the tool's files, as
 * Airchain's loader expects. The assets go in `assets/`, laid out as they were around the modules.
 */
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { rootPath } from "../../ffi/location.ts";
import { isWithin } from "../deno.ts";
import type { Contents } from "./contents.ts";
import { denoOn, outputOf } from "./programs.ts";

const META = "import.meta";

/** Appended to a bundle, with the URLs of its modules relative to it. */
const metaFunction = (urls: readonly string[]): string => `
function $meta(index) {
  const url = new URL(${JSON.stringify(urls)}[index], import.meta.url).href;
  const filename = decodeURIComponent(new URL(url).pathname);
  const resolve = (to) => /^\\.*\\//.test(to) ? new URL(to, url).href : import.meta.resolve(to);
  return { url, filename, dirname: filename.replace(/\\/[^/]*$/, ""), main: import.meta.main, resolve };
}
`;

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (!paths.every((path) => isWithin(folder, path))) folder = dirname(folder);
  return folder;
}

/** The offsets at which `import.meta` is code, and not text in a string. */
async function metasIn(code: string, scratch: string): Promise<Set<number>> {
  // The bundler is the only parser at hand, and it takes such a space out of code alone.
  await Deno.writeTextFile(scratch, code.replaceAll(META, (_, at) => `${META}. at${at}_`));
  const parsed = await outputOf(Deno.execPath(), "bundle", "--quiet", "--no-config", scratch);
  await Deno.remove(scratch);
  return new Set([...parsed.matchAll(/import\.meta\.at(\d+)_/g)].map(([, at]) => Number(at)));
}

/**
 * In a bundle, every module has the bundle's `import.meta`. This gives the script's modules their
 * own again, so that they find their assets. `urls` has their places, by their paths.
 */
async function restoreMeta(
  bundle: string,
  entry: string,
  urls: Map<string, string>,
): Promise<void> {
  const code = await Deno.readTextFile(bundle);
  const metas = await metasIn(code, `${bundle}.probe.mjs`);
  const places = [...urls.keys()];
  let current = -1;
  // A comment with its path starts each module. A source map would not do: Deno leaves it askew.
  const restored = code.replace(/^\/\/ (.+)|import\.meta/gm, (found, name, at) => {
    if (name === undefined) {
      return current >= 0 && metas.has(at) ? `$meta(${current})`.padEnd(META.length) : found;
    }
    const path = resolve(dirname(entry), name);
    if (existsSync(path) || /^\w+:\S+$/.test(name)) current = places.indexOf(path);
    return found;
  });
  const link = restored.lastIndexOf("//# sourceMappingURL=");
  const addition = metaFunction([...urls.values()]);
  await Deno.writeTextFile(bundle, restored.slice(0, link) + addition + restored.slice(link));
}

/** Makes stack traces name the modules, and not where they were on this machine. */
async function moveSources(bundle: string, urlOf: (module: string) => string): Promise<void> {
  const map = JSON.parse(await Deno.readTextFile(`${bundle}.map`)) as { sources: string[] };
  const sources = map.sources.map((source) => {
    const url = new URL(source, pathToFileURL(bundle));
    return url.protocol === "file:" ? urlOf(fileURLToPath(url)) : source;
  });
  const moved = { ...map, sources, sourcesContent: undefined };
  await Deno.writeTextFile(`${bundle}.map`, JSON.stringify(moved));
}

/** Bundles the script as `script/main.mjs`, and gives the code of all bundles. */
export async function addScript(contents: Contents, files: string): Promise<string> {
  const { script, workers, modules, assets } = contents;
  const root = rootPath("");
  const own = modules.filter((path) => isWithin(root, script) || !isWithin(root, path));
  const base = commonFolder([...own, ...assets]);
  const placeOf = (path: string): string =>
    isWithin(base, path)
      ? join(files, "assets", relative(base, path))
      : join(files, "modules", resolve("/", relative(root, path)));
  const urlOf = (module: string): string =>
    relative(join(files, "script"), placeOf(module)).split("/").map(encodeURIComponent).join("/");
  for (const asset of assets) {
    mkdirSync(dirname(placeOf(asset)), { recursive: true });
    cpSync(asset, placeOf(asset), { recursive: true, dereference: true });
  }
  let code = "";
  for (const [index, entry] of [script, ...workers].entries()) {
    const bundle = join(files, "script", index === 0 ? "main.mjs" : `worker-${index}.mjs`);
    await denoOn(entry, "bundle", "--sourcemap=linked", `--output=${bundle}`);
    await restoreMeta(bundle, entry, new Map(own.map((module) => [module, urlOf(module)])));
    await moveSources(bundle, urlOf);
    code += await Deno.readTextFile(bundle);
    if (index === 0) continue;
    const stub = placeOf(entry);
    mkdirSync(dirname(stub), { recursive: true });
    await Deno.writeTextFile(stub, `import ${JSON.stringify(relative(dirname(stub), bundle))};\n`);
  }
  return code;
}
