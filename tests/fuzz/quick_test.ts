import { equal, match } from "node:assert/strict";
import { ROOT, start } from "../support/programs.ts";
import { TARGETS } from "./targets.ts";

Deno.test("a short, seeded run of every fuzz target finds nothing", async () => {
  // The limit on processor time ends an endless loop, however busy the machine is.
  const line = 'ulimit -t 120 && exec "$0" fuzz --seed=1 --runs=200';
  const { code, stdout, stderr } = await start("sh", ["-c", line, `${ROOT}run`]).result;
  equal(code, 0, stdout + stderr);
  for (const name of Object.keys(TARGETS)) {
    match(stdout, new RegExp(`^${name}: [1-9]\\d* accepted`, "m"));
  }
});
