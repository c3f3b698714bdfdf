/**
 * A portable tool's JavaScript. The bundles go in `script/`, one folder below the tool's files, as
 * Airchain's loader expects. The assets go in `assets/`, laid out as they were around the modules.
 */
import { cpSync, mkdirSync } from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { rootPath } from "../../ffi/location.ts";
import { isWithin } from "../deno.ts";
import { type Contents, isAirchains } from "./contents.ts";
import { denoOn } from "./programs.ts";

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

/**
 * In a bundle, every module has the bundle's `import.meta`. This gives each its own again, so that
 * it finds its assets. The source map tells whose each one is, and tells code from a string.
 */
async function restoreMeta(bundle: string, placeOf: (module: string) => string): Promise<void> {
  const payload = JSON.parse(await Deno.readTextFile(`${bundle}.map`)) as SourceMapPayload;
  const sources = payload.sources.map((source) => {
    const url = new URL(source, pathToFileURL(bundle));
    return url.protocol === "file:" ? fileURLToPath(url) : source;
  });
  const urlOf = (module: string): string =>
    relative(dirname(bundle), placeOf(module)).split("/").map(encodeURIComponent).join("/");
  const map = new SourceMap({ ...payload, sources });
  const users: string[] = [];
  const lines = (await Deno.readTextFile(bundle)).split("\n").map((line, row) =>
    line.replaceAll(META, (_, column: number) => {
      const entry = map.findEntry(row, column);
      if (!("originalSource" in entry) || isAirchains(entry.originalSource)) return META;
      if (entry.generatedLine !== row || entry.generatedColumn !== column) return META;
      // The same length keeps the map true.
      return `$meta(${users.push(urlOf(entry.originalSource)) - 1})`.padEnd(META.length);
    })
  );
  const link = lines.findLastIndex((line) => line.startsWith("//# sourceMappingURL="));
  await Deno.writeTextFile(bundle, lines.toSpliced(link, 0, metaFunction(users)).join("\n"));
  // Stack traces name the modules, and not where they were on this machine.
  const portable = { ...payload, sources: sources.map(urlOf), sourcesContent: undefined };
  await Deno.writeTextFile(`${bundle}.map`, JSON.stringify(portable));
}

/** Bundles the script as `script/main.mjs`, and gives the code of all bundles. */
export async function addScript(contents: Contents, files: string): Promise<string> {
  const { script, workers, modules, assets } = contents;
  const isOwn = (path: string): boolean =>
    isWithin(rootPath(""), script) || !isWithin(rootPath(""), path);
  const base = commonFolder([script, ...modules.filter(isOwn), ...workers, ...assets]);
  const placeOf = (path: string): string =>
    isWithin(base, path)
      ? join(files, "assets", relative(base, path))
      : join(files, "modules", resolve("/", relative(rootPath(""), path)));
  for (const asset of assets) {
    mkdirSync(dirname(placeOf(asset)), { recursive: true });
    cpSync(asset, placeOf(asset), { recursive: true, dereference: true });
  }
  let code = "";
  for (const [index, entry] of [script, ...workers].entries()) {
    const bundle = join(files, "script", index === 0 ? "main.mjs" : `worker-${index}.mjs`);
    await denoOn(entry, "bundle", "--sourcemap=linked", `--output=${bundle}`);
    await restoreMeta(bundle, placeOf);
    code += await Deno.readTextFile(bundle);
    if (index === 0) continue;
    const stub = placeOf(entry);
    mkdirSync(dirname(stub), { recursive: true });
    await Deno.writeTextFile(stub, `import ${JSON.stringify(relative(dirname(stub), bundle))};\n`);
  }
  return code;
}
