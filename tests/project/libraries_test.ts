import { match, ok } from "node:assert/strict";
import { ROOT, run } from "../support/programs.ts";

Deno.test("no library can be unloaded under its threads as Deno ends", async () => {
  const names = [...Deno.readDirSync(`${ROOT}build/lib`)].map(({ name }) => name);
  const libraries = names.filter((name) => name.endsWith(".so"));
  ok(libraries.length >= 7);
  for (const name of [...libraries, "virtual-card/libDeckLinkAPI.so"]) {
    match((await run("readelf", ["-d", `${ROOT}build/lib/${name}`])).stdout, /NODELETE/, name);
  }
});
