import { deepEqual, equal, match, ok } from "node:assert/strict";
import { makeNumbered, readNumbers, readSound } from "../support/numbered.ts";
import { count } from "../support/pipelines.ts";
import {
  airchain,
  eventually,
  ffmpeg,
  ffprobe,
  ownRack,
  ROOT,
  scratch,
  startAirchain,
  words,
} from "../support/programs.ts";

Deno.test("the demo records ten seconds of moving pictures with sound, and a still", async () => {
  using file = scratch();
  const { code, stdout, stderr } = await startAirchain(["demo", "--fast"], {
    env: { TMPDIR: file() },
  }).result;
  equal(code, 0, stderr);
  match(stdout, /^250 frames of 1080p25 in .*: 0 late, 0 dropped, 0 repeated/);
  const [video, picture] = [/\/\S+\.mp4/, /\/\S+\.png/].map((pattern) => pattern.exec(stdout)[0]);
  deepEqual([(await ffprobe(video)).video.nb_read_packets, (await ffprobe(picture)).video.width], [
    "250",
    1920,
  ]);
  ok((await readSound(video)).some((sample) => sample > 0.1));
  const { stdout: sums } =
    await ffmpeg`-skip_frame nokey -i ${video} -an -vf crop=600:600:1000:200 -fps_mode passthrough -f framemd5 -`;
  equal(new Set(sums.match(/\w{32}$/gm)).size, 5);
});

Deno.test("the first example puts a clip with its timecode on the wire", async () => {
  using file = scratch();
  const input = await makeNumbered(file("news.mp4"), { rate: [50], frames: 10 });
  const { code, stderr } =
    await airchain`script ${ROOT}scripts/live-timecode.ts ${input} virtual:0 ${file("wire.mov")}`;
  equal(code, 0, stderr);
  deepEqual([...new Set(await readNumbers(file("wire.mov")))], count(10));
  const { bytes } = await ffmpeg`-i ${
    file("wire.mov")
  } -frames:v 1 -vf crop=500:80:150:900 -pix_fmt gray -f rawvideo -`;
  ok(bytes.filter((level) => level > 200).length > 2000, "the caption is on the black first frame");
});

Deno.test("script passes on its arguments, its exit code and the working directory", async () => {
  using file = scratch();
  await Deno.writeTextFile(
    file("my script.ts"),
    `import { SECOND } from "airchain";\nconsole.log(Deno.cwd(), Deno.args.join("|"), SECOND);\nDeno.exit(7);`,
  );
  const { code, stdout } = await startAirchain(["script", "my script.ts", "--help", "a b"], {
    cwd: file(),
    env: ownRack(),
  }).result;
  deepEqual([code, stdout], [7, `${Deno.realPathSync(file())} --help|a b 705600000n\n`]);
  match((await airchain`script ${file("none.ts")}`).stderr, /^airchain: can't run .*no such file/);
});

Deno.test("launch prints caps and the graph, keeps a value with spaces, and points at mistakes", async () => {
  using file = scratch();
  const line =
    words`videotestsrc num-buffers=2 ! video/x-raw,format=I420 ! videocrop name=crop ! video/x-raw,format=v210 ! filesink ${`location=${
      file("a b!.raw")
    }`}`;
  const verbose = await airchain`launch -v ${line}`;
  match(
    verbose.stdout,
    /^crop\.sink: caps = video\/x-raw, format=\(string\)I420, width=\(int\)320/m,
  );
  match(verbose.stdout, /v210.*\(through videoconvert\)$/m);
  equal((await Deno.stat(file("a b!.raw"))).size, 2 * 896 * 240);
  match(
    (await airchain`launch --dot ${line}`).stdout,
    /^digraph "pipeline0" \{\n[^]*style=dashed[^]*\}\n$/,
  );
  const wrong = await airchain`launch videotestsrc ! fakesnk`;
  deepEqual([wrong.code, wrong.stderr], [
    2,
    'airchain: there is no element "fakesnk". Did you mean "fakesink"?\n  videotestsrc ! fakesnk\n                 ^\n',
  ]);
});

Deno.test("Ctrl-C makes launch finish its file", async () => {
  using file = scratch();
  const { child, result } = startAirchain(
    words`launch videotestsrc pattern=snow ! x264enc ! mp4mux ! filesink location=${file("a.mp4")}`,
  );
  await eventually(
    () => Deno.stat(file("a.mp4")).then(({ size }) => size > 0, () => false),
    "the file",
  );
  child.kill("SIGINT");
  equal((await result).code, 0);
  ok(Number((await ffprobe(file("a.mp4"))).video.nb_read_packets) > 0);
});

Deno.test("inspect lists the elements, and describes one from its declaration", async () => {
  match((await airchain`inspect`).stdout, /^ {2}oggdemux +demuxer +Splits ogg/m);
  const { stdout } = await airchain`inspect queue`;
  match(stdout, /sink \(input, always\)\n {4}ANY/);
  match(stdout, /leaky: one of no, upstream, downstream, default no\n.*Can change while playing/);
  equal((await airchain`inspect qeue`).code, 2);
});

Deno.test("probe describes a file, and its tags can't drive the terminal", async () => {
  using file = scratch();
  const title = "A\x1b[2J %s";
  await ffmpeg`-f lavfi -i testsrc=d=1:r=30000/1001 -f lavfi -i sine=d=1 -metadata ${`title=${title}`} ${
    file("a.mkv")
  }`;
  const { stdout } = await airchain`probe ${file("a.mkv")}`;
  match(
    stdout,
    /title: A\ufffd\[2J %s\n[^]*video 0: h264, 320x240, 29\.97 fps[^]*audio 1: vorbis, 44100 Hz, 1 channel/,
  );
  const { tags, streams, duration } = JSON.parse(
    (await airchain`probe --json ${file("a.mkv")}`).stdout,
  );
  deepEqual([tags.title, streams[0].rate, Math.round(duration)], [title, "30000/1001", 1]);
});

Deno.test("doctor passes without a card, help lists the commands, and a wrong one gets a suggestion", async () => {
  const doctor = await airchain`doctor`;
  equal(doctor.code, 0, doctor.stdout);
  match(doctor.stdout, /ok +Virtual card +plays/);
  match((await airchain`help`).stdout, /^ {2}play +Play clips/m);
  match((await airchain`play --help`).stdout, /--record FILE/);
  const wrong = await airchain`paly`;
  deepEqual([wrong.code, /Did you mean "play"/.test(wrong.stderr)], [2, true]);
});

Deno.test("inspect and launch know the DeckLink input and the caption elements", async () => {
  const { stdout } = await airchain`inspect`;
  for (const name of ["decklinkvideosrc", "captioninserter", "captionrecorder"]) {
    match(stdout, new RegExp(`\\b${name}\\b`));
  }
  const line = "decklinkvideosrc device=virtual:9 ! fakesink";
  match((await airchain`launch ${line}`).stderr, /no device virtual:9/);
});

Deno.test("./run gives a script the bundles, and not the sources that it falls back on", async () => {
  using folder = scratch();
  await Deno.writeTextFile(folder("where.ts"), 'console.log(import.meta.resolve("airchain"));');
  match((await airchain`script ${folder("where.ts")}`).stdout, /\/\.bundle\/index\.js\n$/);
});
