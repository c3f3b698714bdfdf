// Preloaded, this makes Deno open libraries as denort, the runtime of a compiled tool, does: one that
// is embedded is written out alone, under another name, and again each time that it is opened.
// Nothing is at $EMBEDDED, so no other way can reach a library. Its bytes come from $BUILT.
import { basename, join } from "node:path";

const { EMBEDDED, BUILT, EXTRACTED } = Deno.env.toObject();
const dlopen = Deno.dlopen;

Deno.build = { ...Deno.build, standalone: true };
Deno.dlopen = (path, symbols) => {
  if (!path.startsWith(EMBEDDED)) return dlopen(path, symbols);
  const extracted = join(EXTRACTED, `tool${btoa(basename(path))}.so`);
  Deno.copyFileSync(join(BUILT, path.slice(EMBEDDED.length)), `${extracted}.new`);
  Deno.renameSync(`${extracted}.new`, extracted);
  return dlopen(extracted, symbols);
};
