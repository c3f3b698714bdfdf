// What can be checked by reading the manual. "./run test:manual" runs its examples.
import { deepEqual, ok, throws } from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "../../cli/command.ts";
import { ROOT } from "../support/programs.ts";
import { EXAMPLES, examplesIn, PAGES } from "./pages.ts";

const linksIn = (prose) => [...prose.matchAll(/\]\(([^):]+)\)/g)].map(([, target]) => target);

Deno.test("every link leads to a file and a heading, and the README lists every page", () => {
  const anchors = ({ prose }) =>
    [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = PAGES.flatMap(({ path, prose }) =>
    linksIn(prose).filter((link) => {
      const [file, anchor] = link.split("#");
      const target = file ? join(dirname(path), file) : path;
      if (!anchor) return !existsSync(ROOT + target);
      const page = PAGES.find(({ path }) => path === target);
      return !page || !anchors(page).includes(anchor);
    }).map((link) => `${path}: ${link}`)
  );
  deepEqual(broken, []);
  const listed = linksIn(PAGES[0].prose.split("\n## Manual")[1]);
  deepEqual(PAGES.slice(1).map(({ path }) => path).filter((path) => !listed.includes(path)), []);
});

Deno.test("every command line, in an example or in a sentence, has a real command and flags", async () => {
  const { tasks } = JSON.parse(await Deno.readTextFile(`${ROOT}deno.json`));
  const lines = [
    ...EXAMPLES.filter(({ language }) => /^(sh|powershell)$/.test(language))
      .flatMap(({ code }) => code.replaceAll("\\\n", "").split("\n")),
    ...PAGES.flatMap(({ prose }) => [...prose.matchAll(/`([^`]+)`/g)].map(([, span]) => span)),
  ];
  const calls = lines.flatMap((line) =>
    /(?:^|[ (])(?:\.\/run|(?:deno task )?airchain|deno task) ([a-z][^#&|)>]*)/.exec(line)?.[1] ?? []
  );
  ok(calls.length > 40);
  for (const [name, ...args] of calls.map((call) => call.trim().match(/"[^"]*"|\S+/g))) {
    if (!existsSync(`${ROOT}cli/commands/${name}.ts`)) {
      ok(name in tasks || ["help", "setup", "deno"].includes(name), `there is no task ${name}`);
      continue;
    }
    // With --help, a sentence may leave the arguments out.
    const { default: command } = await import(`../../cli/commands/${name}.ts`);
    parse(name, command, ["--help", ...args]);
  }
});

Deno.test("examples are found with their notes, also in a list, and a wrong note is refused", () => {
  const page = "a\n<!-- example: endless -->\n<!-- example: first: b: c -->\n\n```sh\nd\n```\n" +
    "- e\n  ```ts\n  f\n  ```\n";
  deepEqual(examplesIn("p", page), [
    { name: "p:5", language: "sh", code: "d\n", notes: { endless: "", first: "b: c" } },
    { name: "p:9", language: "ts", code: "f\n", notes: {} },
  ]);
  throws(() => examplesIn("p", "<!-- example: skip -->\n```sh\n```"), /p:2: there is no note/);
});
