// Installing the package in an empty folder, as the manual says to.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { cpSync, existsSync, globSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { ownRack, ROOT, run, scratch, start, words } from "../support/programs.ts";
import {
  checkRecording,
  embedded,
  FIRST_EXAMPLE,
  isolated,
  makeClip,
  RECORDED_EXAMPLE,
  write,
} from "./support.ts";

const { version, exports } = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8"));
const TARBALL = `airchain-${version}.tgz`;
const npm = (cwd, args) => run("npm", [...args, "--no-audit", "--no-fund"], { cwd });

/** Runs a command line in `cwd`, with the checkout hidden and no network. */
const away = (cwd, line, env) =>
  isolated(`mount -t tmpfs none "$1"; ${line}`, [ROOT], { cwd, env, offline: true });

async function checkInstalled(folder) {
  const project = folder("project");
  write(folder, { "project/news.ts": FIRST_EXAMPLE, "project/recorded.ts": RECORDED_EXAMPLE });
  await makeClip(folder("project/news.mp4"));
  await away(project, "npx deno run --allow-ffi --allow-read=news.mp4 news.ts");
  await away(project, "npx --no airchain script recorded.ts");
  await checkRecording(folder("project/wire.mov"));
  const play = "npx --no airchain play news.mp4 --device virtual:0 --fast --json --title Hello";
  equal(JSON.parse((await away(project, play)).stdout).frames, 5);
  match((await away(project, "npx --no airchain doctor")).stdout, /ok +Virtual card/);
}

Deno.test("a tarball", async (test) => {
  using folder = scratch();
  write(folder, { "project/.keep": "" });
  const project = folder("project");
  const installed = (name = "") => folder(`project/node_modules/airchain/${name}`);
  await npm(ROOT, words`pack --pack-destination ${folder()}`);
  await npm(project, words`install --prefix . ${folder(TARBALL)}`);

  await test.step("runs the first example and the command", () => checkInstalled(folder));

  await test.step("has every sub-path, with its types and one copy of each class", async () => {
    const names = Object.keys(exports).map((path) => `airchain${path.slice(1)}`);
    write(folder, {
      "project/paths.ts": `${names.map((name, i) => `import * as m${i} from "${name}";`).join("")}
        import { pipeline, VideoFrame } from "airchain";
        import { videoTestSrc } from "airchain/elements";
        for await (using frame of pipeline(videoTestSrc({ numBuffers: 1 }))) {
          // @ts-expect-error: a width is a number
          frame.width.length;
          console.log(frame instanceof VideoFrame);
        }
        console.log(JSON.stringify([${names.map((_, i) => `m${i}`)}].map((m) => Object.keys(m))));`,
    });
    const { stdout } = await away(project, "npx deno run --check --allow-ffi paths.ts");
    const expected = await Promise.all(names.map(async (name) => Object.keys(await import(name))));
    equal(stdout, `true\n${JSON.stringify(expected)}\n`);
  });

  await test.step("compiles both kinds of tool, with the project's own imports", async () => {
    write(folder, {
      "project/deno.json": '{ "imports": { "news": "./recorded.ts" } }',
      "project/tool.ts": 'import "news";',
    });
    await away(
      project,
      `rm wire.mov; npx --no airchain compile tool.ts -o ../app --portable -A
      DENORT_BIN=$(echo "$PWD"/node_modules/@deno/*/deno) npx --no airchain compile tool.ts -o ../one -A
      mount -t tmpfs none node_modules; ../app/app`,
    );
    await checkRecording(folder("project/wire.mov"));
    const { file, names } = embedded(folder("one"));
    ok(file("build/lib/virtual-card/libDeckLinkAPI.so") && file("dist/tool-start.js"));
    deepEqual(names.filter((name) => name.endsWith("/deno")), []);
  });

  await test.step("installs globally, and runs a script in any folder with memory limited", async () => {
    await npm(folder(), words`install --global --prefix ${folder("global")} ${folder(TARBALL)}`);
    write(folder, {
      "elsewhere/a.ts": `import "airchain/playout";
        console.log(Deno.env.get("MALLOC_ARENA_MAX"), Deno.readTextFileSync("/proc/self/cmdline"));`,
    });
    const line = "../global/bin/airchain script a.ts";
    const { stdout } = await away(folder("elsewhere"), line, { MALLOC_ARENA_MAX: "" });
    match(stdout, /^1 .*--max-semi-space-size=4/);
  });

  await test.step("names the remedy for a shim that won't load, and builds it once for two", async () => {
    const airchain = (args, env) =>
      start(folder("project/node_modules/.bin/airchain"), args, { cwd: project, env }).result;
    write(installed, { "build/lib/libairchain_codec.so": "built for another machine" });
    match((await airchain(["probe", "news.mp4"])).stderr, /can't load .*"airchain setup"/);
    match(
      (await airchain(["compile", "news.ts", "-o", "t", "--portable"])).stderr,
      /shim doesn't load/,
    );
    // All the source is there, but one small family is enough to build. The git URL builds them all.
    await run("diff", ["-r", `${ROOT}native`, installed("native")]);
    for (const list of globSync(installed("native/*/CMakeLists.txt"))) {
      if (!list.includes("/loudness/")) await Deno.remove(list);
    }
    const both = await Promise.all([airchain(["setup"]), airchain(["setup"])]);
    deepEqual(both.map(({ code }) => code), [0, 0], both[0].stderr + both[1].stderr);
    equal(both.filter(({ stderr }) => stderr.includes("building")).length, 1);
    deepEqual(readdirSync(installed("build/lib")), ["libairchain_loudness.so"]);
    match((await airchain(["doctor"], ownRack())).stdout, /ok +Loudness/);
  });
});

Deno.test("a local git URL installs, and runs the first example and the command", async () => {
  using folder = scratch();
  write(folder, { "project/.keep": "" });
  // A repository of what is here now, committed or not.
  const listed = await run("git", words`ls-files -z -co --exclude-standard`, { cwd: ROOT });
  for (const name of listed.stdout.split("\0").filter((name) => name && existsSync(ROOT + name))) {
    cpSync(ROOT + name, folder(`repository/${name}`));
  }
  const git = (args) => run("git", args, { cwd: folder("repository") });
  await git(["init"]);
  await git(["add", "."]);
  await git(words`-c user.name=test -c user.email=test@example.invalid commit -m Test`);
  await npm(folder("project"), words`install --prefix . git+file://${folder("repository")}`);
  renameSync(folder("repository"), folder("gone"));
  await checkInstalled(folder);
});
