// Whole tools, run far from the checkout.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { librariesOf, shimFiles } from "../../cli/compile/system.ts";
import { ffmpeg, ownRack, ROOT, run, scratch, start, words } from "../support/programs.ts";
import { checkRecording, compile, isolated, makeClip, RECORDED_EXAMPLE, write } from "./support.ts";

// Beside the first example, it uses each family, each kind of asset, a worker and the monitor.
const PROJECT = {
  "source/news.ts": RECORDED_EXAMPLE,
  "source/parts/look.ts": `import { Canvas, loadImage } from "airchain";
    const legacy = Deno.args.length > 9 && require("node:path");
    export const text = ["import.meta.url", legacy, \`

// not a module
import.meta.url \${import.meta.url.split("/").at(-1)}\`];
    export async function look() {
      const ctx = new Canvas(400, 200).getContext("2d");
      for (const [i, type] of ["png", "jpg", "bmp", "webp"].entries()) {
        ctx.drawImage(await loadImage(new URL(\`../../art/logo.\${type}\`, import.meta.url)), 20 * i, 0);
      }
      const fonts = ["20px sans-serif", "italic 20px serif", "bold 20px monospace", "300 20px Inter"];
      for (const [i, font] of fonts.entries()) {
        ctx.font = font;
        ctx.fillText("Airchain Éß 123", 4, 50 + 30 * i);
      }
      const digest = await crypto.subtle.digest("SHA-1", ctx.getImageData(0, 0, 400, 200).data);
      return new Uint8Array(digest).join();
    }`,
  "source/parts/worker.ts": `import { probe } from "airchain";
    postMessage((await probe(new URL("sting.mp4", import.meta.url))).streams.length);`,
  "source/main.ts": `import { launch } from "airchain";
    import { Channel, monitor } from "airchain/playout";
    import { look, text } from "./parts/look.ts";
    await import("./news.ts");
    await launch("videotestsrc num-buffers=2 ! video/x-raw,interlace-mode=interleaved ! deinterlace ! fakesink").run();
    const worker = new Worker(new URL("./parts/worker.ts", import.meta.url), { type: "module" });
    const { data: streams } = await new Promise((resolve) => worker.onmessage = resolve);
    worker.terminate();
    await using page = monitor(new Channel({ mode: "pal" }), { port: 0 });
    const served = await (await fetch(page.url)).text();
    const access = (name, path) => Deno.permissions.querySync({ name, path }).state === "granted";
    console.log(JSON.stringify({
      same: { look: await look(), text, streams, served, args: Deno.args, main: import.meta.main },
      access: [access("read", "news.mp4"), access("read", "/etc"), access("write", "x"), access("run")],
    }));`,
};
const FLAGS = words`--allow-ffi --allow-read=news.mp4 --allow-write=wire.mov --allow-net=127.0.0.1`;
const ARGS = ["two words", "--help", "$HOME"];

/** Writes the project, and gives a check that a run of its tool did as the script itself does. */
async function project(folder) {
  write(folder, { ...PROJECT, "art/.keep": "", "work/.keep": "" });
  await makeClip(folder("work/news.mp4"));
  await makeClip(folder("source/parts/sting.mp4"));
  for (const type of ["png", "jpg", "bmp", "webp"]) {
    await ffmpeg`-f lavfi -i testsrc=s=16x16 -frames 1 ${folder(`art/logo.${type}`)}`;
  }
  const options = { cwd: folder("work"), env: ownRack() };
  const plain = await run(`${ROOT}run`, ["script", folder("source/main.ts"), ...ARGS], options);
  const { same } = JSON.parse(plain.stdout);
  match(same.served, /<html/);
  await Deno.remove(folder("work/wire.mov"));
  return async ({ stdout, stderr }) => {
    equal(stderr.replaceAll("Fontconfig error: No writable cache directories\n", ""), "");
    deepEqual(JSON.parse(stdout), { same, access: [true, false, false, false] });
    await checkRecording(folder("work/wire.mov"));
    await Deno.remove(folder("work/wire.mov"));
  };
}

Deno.test("a portable tool", async (test) => {
  using folder = scratch();
  const check = await project(folder);
  const make = () =>
    isolated('exec "$@"', [
      `${ROOT}run`,
      ...words`compile source/main.ts -o app --portable`,
      ...FLAGS,
    ], {
      cwd: folder(),
      offline: true,
    });
  const { stdout } = await make();

  await test.step("is replaced by the next, which leaves the user's files", async () => {
    write(folder, { "app/as-run.csv": "kept", "app/_files/stale": "" });
    await make();
    deepEqual(readdirSync(folder("app")).sort(), ["_files", "app", "as-run.csv"]);
    ok(!existsSync(folder("app/_files/stale")));
    deepEqual(readdirSync(folder()).sort(), ["app", "art", "source", "work"]);
  });

  await test.step("has the licence of each library and font, and limits its memory", () => {
    match(stdout, /FFmpeg's licence is: L?GPL/);
    const index = readFileSync(folder("app/_files/licences/README.txt"), "utf8");
    match(index, /fonts-inter +fonts-inter=[^]*libavcodec\d+ +ffmpeg=[^]*libc6 +glibc=/);
    ok(!/by hand|no copy/.test(index), index);
    match(readFileSync(folder("app/_files/licences/libcairo2.txt"), "utf8"), /Lesser/);
    match(readFileSync(folder("app/app"), "utf8"), /MALLOC_ARENA_MAX:-1}[^]*semi-space-size=4/);
  });

  await test.step("says so if its path has a comma, which Deno's flags can't hold", async () => {
    renameSync(folder("app"), folder("a,b"));
    const { code, stderr } = await start(folder("a,b/app"), []).result;
    match(`${code} ${stderr}`, /^1 app: .*Move it to a path with no comma/);
  });

  const moved = folder("it's here; $now: é");
  renameSync(folder("a,b"), moved);
  for (const name of ["source", "art"]) await Deno.remove(folder(name), { recursive: true });

  await test.step("runs with the checkout, Deno, FFmpeg, Cairo and the fonts hidden", async () => {
    symlinkSync(`${moved}/app`, folder("link"));
    const libraries = [...(await librariesOf(...shimFiles())).values()]
      .filter((path) => /\/lib(av|sw|cairo|pango|gdk|font|hwy|SDL|x264|stdc)/.test(path));
    await check(
      await isolated(
        `for file in $HIDDEN_FILES; do mount --bind /dev/null "$file"; done
        for folder in $HIDDEN_FOLDERS; do mount -t tmpfs none "$folder"; done
        if ffmpeg -version >/dev/null 2>&1 || [ -e "$CHECKOUT/run" ]; then exit 9; fi
        exec ../link "$@"`,
        ARGS,
        {
          cwd: folder("work"),
          env: {
            HOME: folder("home"),
            CHECKOUT: ROOT,
            HIDDEN_FILES: [...libraries, Deno.execPath()].join(" "),
            HIDDEN_FOLDERS: `/usr/share/fonts /etc/fonts /var/cache/fontconfig ${
              dirname(libraries[0])
            }/gdk-pixbuf-2.0 ${ROOT}`,
          },
        },
      ),
    );
  });

  await test.step("runs read-only on a machine that has nothing but a shell, not even glibc", async () => {
    await check(
      await isolated(
        `mkdir -p ../bare && cd ../bare && mount -t tmpfs none . && cd ../bare
        mkdir tool work proc dev
        mount --bind -o ro "$TOOL" tool && mount --bind ../work work
        mount --rbind /proc proc && mount --rbind /dev dev
        cp /bin/sh sh && mount -o remount,ro "$PWD"
        glibc=/tool/_files/glibc
        exec unshare --root=. --wd=/work $glibc/$(cd .$glibc && echo ld-*) --library-path $glibc \\
          /sh /tool/app "$@"`,
        ARGS,
        { cwd: folder("work"), env: { TOOL: moved } },
      ),
    );
  });
});

/** Whether `deno compile` has its runtime without a download. */
async function hasDenort() {
  if (Deno.env.get("DENORT_BIN")) return true;
  const { denoDir } = JSON.parse((await run(Deno.execPath(), ["info", "--json"])).stdout);
  return existsSync(`${denoDir}/dl/release/v${Deno.version.deno}/denort-${Deno.build.target}.zip`);
}
const denort = await hasDenort();

Deno.test({
  name: `a single file runs with the checkout hidden${denort ? "" : " (skipped: no denort)"}`,
  ignore: !denort,
  async fn() {
    using folder = scratch();
    const check = await project(folder);
    const { code, stderr } = await compile(folder(), ["source/main.ts", "-o", "app", ...FLAGS], {});
    equal(code, 0, stderr);
    for (const name of ["source", "art"]) await Deno.remove(folder(name), { recursive: true });
    const hidden = 'mount -t tmpfs none "$CHECKOUT" && exec ../app "$@"';
    await check(await isolated(hidden, ARGS, { cwd: folder("work"), env: { CHECKOUT: ROOT } }));
  },
});

Deno.test("without denort or a network, compile says what to do", async () => {
  using folder = scratch();
  write(folder, { "a.ts": "" });
  const { stderr } = await isolated(
    'unset DENORT_BIN; ! "$1" compile a.ts -o a -A',
    [`${ROOT}run`],
    { cwd: folder(), env: { DENO_DIR: folder("cache") }, offline: true },
  );
  match(stderr, /denort, which can't be downloaded.*--portable/);
  ok(!existsSync(folder("a")));
});
