/** How Deno is started for a user's script, whether to run it or to compile it. */
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import { isInstalled, rootPath } from "../ffi/location.ts";

// Left alone, glibc's arenas and V8's young heap keep 100 MB of free memory over a few hundred
// clips, and V8's old heap swells and shrinks by 25 MB every few hours. And Deno caches only the
// code that V8 compiles before a module runs, so V8 compiles it all. tools/setup.sh says the same,
// and a test holds the two together.
export const V8_FLAGS =
  "--v8-flags=--min-semi-space-size=4,--max-semi-space-size=4,--heap-growing-percent=20,--no-lazy";
export const MALLOC_ARENA_MAX = "1";

/** Whether `path` is `folder`, or anywhere below it. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The flags that make `"airchain"` mean this copy of it, for the script at an absolute path. */
export function importFlags(script: string): string[] {
  if (!isInstalled()) return ["--no-lock", "--config", rootPath("deno.json")];
  // A project that installed the package finds it unaided, and so keeps its own imports too.
  const modules = dirname(rootPath(""));
  const isOwn = basename(modules) === "node_modules" && isWithin(dirname(modules), script);
  return isOwn ? ["--no-lock"] : ["--no-lock", "--import-map", rootPath("dist/imports.json")];
}
