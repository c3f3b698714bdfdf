// What "./run test:manual" runs: every fenced block of the README and of docs/.
import { equal, ok } from "node:assert/strict";
import { ROOT, run, scratch, start } from "../support/programs.ts";
import { EXAMPLES } from "./pages.ts";
import { perform } from "./stage.ts";

const { exports } = JSON.parse(await Deno.readTextFile(`${ROOT}deno.json`));
const MODULES = await Promise.all(
  [
    ...Object.keys(exports).map((path) => `airchain${path.slice(1)}`),
    import.meta.resolve("../../tools/graphics-props.ts"),
  ].map(async (specifier) => ({ specifier, names: Object.keys(await import(specifier)) })),
);

/** An example with no imports of its own is an excerpt, and is given the names that it uses. */
function scriptOf({ code }) {
  if (/^import /m.test(code)) return code;
  const used = new Set(code.match(/\w+/g));
  const imports = MODULES.map(({ specifier, names }) =>
    `import { ${names.filter((name) => used.delete(name))} } from "${specifier}";`
  );
  return `${imports.join(" ")} {${code}}`;
}

const playlist = (example) => {
  const name = example.notes["saved as"] ?? `list.${example.language}`;
  // The lists name longer clips than the test has, so --check's warnings are expected.
  const check = `./run play ${name} --mode 1080i50 --check 2>&1`;
  return perform(check, example, { [name]: example.code });
};

/** How to run each language. Each gives what the example printed. */
const RUNNERS = {
  ts: (example) => perform("./run script example.ts", example, { "example.ts": scriptOf(example) }),
  sh: (example) => perform(example.code, example),
  csv: playlist,
  json: playlist,
  m3u: playlist,
};

const printed = new Map();
const outputOf = (example) => {
  const runner = RUNNERS[example.language];
  ok(runner, `nothing runs "${example.language}". Add a runner, or note it as not run.`);
  if (!printed.has(example)) printed.set(example, runner(example));
  return printed.get(example);
};

Deno.test("every TypeScript example has the right types, and every shell one parses", async () => {
  using file = scratch();
  const paths = EXAMPLES.filter(({ language }) => language === "ts").map((example) => {
    const path = file(`${example.name.replace(/\W/g, "-")}.ts`);
    Deno.writeTextFileSync(path, `${scriptOf(example)}\nexport {};`);
    return path;
  });
  ok(paths.length > 20);
  const { code, stderr } = await start(
    Deno.execPath(),
    ["check", "--quiet", `--config=${ROOT}deno.json`, ...paths],
    { env: { NO_COLOR: "1" } },
  ).result;
  equal(code, 0, stderr);
  for (const { language, code } of EXAMPLES) {
    if (language === "sh") await run("sh", ["-n", "-c", code]);
  }
});

for (const [index, example] of EXAMPLES.entries()) {
  const { name, language, code, notes } = example;
  const ignore = "not run" in notes;
  ok(!ignore || notes["not run"], `${name} must say why it is not run`);
  const title = `${name} (${language})${ignore ? ` is not run: ${notes["not run"]}` : ""}`;
  Deno.test(title, { ignore }, async () => {
    if (!("output" in notes)) return void await outputOf(example);
    const output = await outputOf(EXAMPLES[index - 1]);
    ok(output.includes(code), `the example before it printed:\n${output}`);
  });
}
