import { deepEqual, equal, match, ok } from "node:assert/strict";
import { beepsIn, makeNumbered, readNumbers, readSound } from "../support/numbered.ts";
import { count, near } from "../support/pipelines.ts";
import {
  airchain,
  eventually,
  ffmpeg,
  ffprobe,
  ownRack,
  ROOT,
  SAMPLES,
  scratch,
  start,
  startAirchain,
  words,
} from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const input = await makeNumbered(files("a.mp4"), { rate: [25], frames: 20 });
const PAL = words`--device virtual:0 --mode pal-widescreen`;
const exists = (path) => Deno.stat(path).then(({ size }) => size > 0, () => false);

Deno.test("clips follow each other and loop without a gap, for exactly the duration", async () => {
  const other = await makeNumbered(files("b.mkv"), { rate: [50], frames: 20, sampleRate: 44100 });
  const { code, stdout, stderr } =
    await airchain`play ${input} ${other} ${PAL} --loop --duration 2.2 --fast --json --record ${
      files("wire.mov")
    }`;
  deepEqual([code, stderr], [0, ""]);
  const { frames, late, dropped, repeated } = JSON.parse(stdout);
  deepEqual([frames, late, dropped, repeated], [55, 0, 0, 0]);
  const round = [...count(40, (i) => i >> 1), ...count(20)];
  deepEqual(
    await readNumbers(files("wire.mov"), { fields: "tb" }),
    [...round, ...round].slice(0, 110),
  );
  const beeps = beepsIn(await readSound(files("wire.mov")));
  equal(beeps.length, 7);
  [0.2, 0.6, 0.9, 1.1, 1.4, 1.8, 2.1].forEach((time, i) => near(beeps[i], time, 0.001));
});

Deno.test("a list plays with filler for what is missing, is logged, and can be checked first", async () => {
  const list = files("day.csv");
  await Deno.writeTextFile(
    list,
    "\ufeffFile;Title;In;Duration\r\na.mp4;News;0,2;0,2\r\ngone.mp4;;;0,08\r\na.mp4;;0,6;1\r\n",
  );
  const checked = await airchain`play --check ${list}`;
  deepEqual([checked.code, checked.stdout], [1, "3 items, and 1 can't be played.\n"]);
  match(
    checked.stderr,
    /^airchain: .*line 3: .*no such file.*\nairchain: warning: .*line 4: a\.mp4 ends at 0\.8\d+ s/,
  );
  equal((await airchain`play --check ${input}`).code, 0);

  const { code, stderr } = await airchain`play ${list} ${PAL} --fast --filler ${input} --as-run ${
    files("log.csv")
  } --record ${files("wire.mov")}`;
  equal(code, 0, stderr);
  match(stderr, /line 3: filler stands in/);
  deepEqual(await readNumbers(files("wire.mov")), [5, 6, 7, 8, 9, 0, 1, 15, 16, 17, 18, 19]);
  const log = (await Deno.readTextFile(files("log.csv"))).trim().split("\r\n").slice(1);
  deepEqual(log.map((line) => line.split(",").slice(2, 5).join(" ")), [
    "5 played News",
    "0 failed gone.mp4",
    "2 filler a.mp4",
    "5 played a.mp4",
  ]);
});

Deno.test("an overlay is blended as ffmpeg blends it, a title is drawn, and the rest is untouched", async () => {
  await ffmpeg`-f lavfi -i color=0x3060c0@0.6:s=200x100,format=rgba -frames:v 1 ${
    files("logo@2x.png")
  }`;
  await ffmpeg`-f lavfi -i color=0xa08040:s=1280x720:r=50:d=1 -c:v ffv1 -pix_fmt yuv422p10le ${
    files("flat.mkv")
  }`;
  const title = "<b>100% \\ $(text)";
  const { code, stderr } = await airchain`play ${
    files("flat.mkv")
  } --device virtual:0 --mode 720p50 --fast --record ${files("wire.mov")} --overlay ${
    files("logo@2x.png")
  }@100,50 --title ${title}`;
  equal(code, 0, stderr);
  const last = async (...template) =>
    new Uint16Array(
      (await ffmpeg`${words(...template)} -ss 0.98 -frames:v 1 -pix_fmt yuv422p10le -f rawvideo -`)
        .bytes.slice().buffer,
    );
  const [ours, plain] = [await last`-i ${files("wire.mov")}`, await last`-i ${files("flat.mkv")}`];
  const theirs = await last`-i ${files("flat.mkv")} -i ${
    files("logo@2x.png")
  } -filter_complex [1]scale=out_color_matrix=bt709,format=yuva422p10le[logo];[0][logo]overlay=100:50:format=yuv422p10`;
  for (
    const at of [100 * 1280 + 200, 1280 * 720 + 100 * 640 + 100, 1280 * 1080 + 100 * 640 + 100]
  ) near(ours[at], theirs[at], 2);
  const changed = count(1280 * 720).filter((i) => ours[i] !== plain[i]);
  const inLogo = changed.filter((i) =>
    i % 1280 >= 100 && i % 1280 < 300 && i >= 50 * 1280 && i < 150 * 1280
  );
  const inTitle = changed.filter((i) => i > 540 * 1280 && i < 684 * 1280);
  deepEqual([
    inLogo.length,
    inTitle.length > 15_000,
    changed.length - inLogo.length - inTitle.length,
  ], [20_000, true, 0]);
});

Deno.test("bad input gets one line with its cause, and leaves an existing recording alone", async () => {
  await Deno.writeTextFile(files("empty.mp4"), "");
  await Deno.writeTextFile(files("notes.txt"), "Not a clip.\n".repeat(500));
  await Deno.writeFile(files("cut.mp4"), (await Deno.readFile(input)).subarray(0, 2000));
  await Deno.writeFile(
    files("noise.mp3"),
    Uint8Array.from({ length: 50_000 }, (_, i) => Math.imul(i, 0x9e3779b1) >>> 25),
  );
  await Deno.writeTextFile(files("kept.mov"), "precious");
  const cases = [
    [[files("missing.mp4"), ...PAL], 1, /missing\.mp4": there is no such file\. Check the path/],
    [[files("gone.mp4"), files("missing.mp4"), ...PAL], 1, /gone\.mp4": there is no such file/],
    [[files("none.m3u"), ...PAL], 1, /none\.m3u.*no such file/],
    [[input, ...PAL, "--start", "noon"], 2, /"noon" is not a start/],
    [[input, ...PAL, "--monitor-address", "0.0.0.0:0"], 2, /needs a token/],
    [[input, ...PAL, "--as-run", input], 2, /would write over/],
    [[files("empty.mp4"), ...PAL], 1, /empty\.mp4": it is empty/],
    [[files("notes.txt"), ...PAL], 1, /notes\.txt": it is not a media file/],
    [[`${SAMPLES}/text1/a-text.pdf`, ...PAL], 1, /it is not a media file/],
    [[files("cut.mp4"), ...PAL], 1, /cut\.mp4": it is damaged.*moov atom not found/],
    [[files("noise.mp3"), ...PAL], 1, /noise\.mp3": it (is damaged|has no picture or sound)/],
    [[input, "--device", "virtual:0", "--mode", "1080p51"], 2, /no mode "1080p51"\. Did you mean/],
    [[input, "--device", "virtual:9"], 1, /no device virtual:9/],
    [[input, "--device", "aja:0"], 2, /aja:0/],
    [[input, "--device", "decklink:0"], 2, /record.*virtual/],
    [[input, ...PAL, "--overlay", `${files("none.png")}@1,1`], 1, /none\.png/],
    [[input, ...PAL, "--overlay", "logo.png@ten"], 2, /--overlay takes/],
    [[input, ...PAL, "--duration", "-1"], 2, /--duration takes a number of seconds above zero/],
    [[input, ...PAL, "--lop"], 2, /no flag --lop\. Did you mean "--loop"\?/],
    [[input, "--mode"], 2, /--mode needs a value/],
    [[files("kept.mov"), ...PAL], 2, /would write over/],
    [PAL, 2, /play needs more/],
  ];
  for (const [args, expected, cause] of cases) {
    const { code, stdout, stderr } = await airchain`play --record ${files("kept.mov")} ${args}`;
    match(stderr, cause);
    match(stderr, /^airchain: [^\n]+\n$/);
    deepEqual([code, stdout, await Deno.readTextFile(files("kept.mov"))], [
      expected,
      "",
      "precious",
    ], stderr);
  }
  const unwritable = await airchain`play ${input} ${PAL} --fast --record ${files("no/where.mov")}`;
  deepEqual(
    [unwritable.code, /^airchain: can't write .*no such folder[^\n]*\n$/.test(unwritable.stderr)],
    [1, true],
    unwritable.stderr,
  );
});

Deno.test("a second play finds the output busy, and Ctrl-C leaves the first one's recording whole", async () => {
  const env = ownRack();
  const first = startAirchain(
    words`play ${input} ${PAL} --loop --json --record ${files("live.mov")}`,
    { env },
  );
  await eventually(() => exists(files("live.mov")), "the recording to start");
  const second = await startAirchain(words`play ${input} ${PAL}`, { env }).result;
  first.child.kill("SIGINT");
  equal(second.code, 1);
  match(second.stderr, /^airchain: [^\n]*virtual:0[^\n]*(busy|in use)[^\n]*\n$/);
  const { code, stdout } = await first.result;
  const { frames, repeated, interrupted } = JSON.parse(stdout);
  deepEqual([code, interrupted], [0, true]);
  ok(
    frames > 0 &&
      Number((await ffprobe(files("live.mov"))).video.nb_read_packets) >= frames + repeated,
  );
});

Deno.test("on a terminal, a status line shows timecode, progress and the buffer", async () => {
  const line = `${ROOT}run play ${input} ${PAL.join(" ")}`;
  const { code, stdout } = await start("script", ["-qec", line, "/dev/null"], { env: ownRack() })
    .result;
  equal(code, 0, stdout);
  match(stdout, /00:00:00:\d\d {2}█*░* 0:00\.\d\/0:00\.8 {2}buffer \d+ {2}late \d+/);
  match(stdout, /20 frames of pal-widescreen in/);
});
