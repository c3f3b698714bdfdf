/** Makes `ffi/generated/` and `native/generated/` from `native/include/`. */
import { format } from "../format.ts";
import { emitLayoutChecks, emitTypeScript } from "./emit.ts";
import { type Header, parseHeader } from "./parse.ts";
import { Types } from "./types.ts";

const ROOT = new URL("../../", import.meta.url);

/** The text that each generated file should have, by its path in the checkout. */
export async function generate(): Promise<Map<string, string>> {
  const folder = new URL("native/include/", ROOT);
  const headers = new Map<string, { header: Header; includes: string[] }>();
  for await (const { name: file } of Deno.readDir(folder)) {
    const name = file.replace(/\.h$/, "");
    const source = await Deno.readTextFile(new URL(file, folder));
    const includes = [...source.matchAll(/^#include "(\w+)\.h"/gm)].map((match) => match[1]);
    headers.set(name, { header: parseHeader(name, source), includes });
  }
  const reachable = (name: string): Header[] => {
    const { header, includes } = headers.get(name)!;
    return [...new Set([...includes.flatMap(reachable), header])];
  };
  const types = new Types([...headers.values()].map(({ header }) => header));
  const files = new Map<string, string>();
  for (const [name, { header }] of headers) {
    files.set(`ffi/generated/${name}.ts`, await format(emitTypeScript(header, types), "ts"));
    if (header.functions.length === 0) continue;
    const checks = emitLayoutChecks(header, reachable(name), types);
    files.set(`native/generated/${name}_layout.cpp`, checks);
  }
  return files;
}

if (import.meta.main) {
  for (const [path, text] of await generate()) {
    const url = new URL(path, ROOT);
    // An untouched file causes no rebuild.
    if (text !== await Deno.readTextFile(url).catch(() => "")) await Deno.writeTextFile(url, text);
  }
}
