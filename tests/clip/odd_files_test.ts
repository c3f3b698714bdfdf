// Real files that are out of the ordinary, made by ffmpeg.
import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { clip, fileOutput, launch, pipeline, probe, SECOND } from "airchain";
import { appSink, identity, memoryStream, webStream } from "airchain/elements";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, messages, near, test } from "../support/pipelines.ts";
import { ffmpeg, run, scratch, words } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const make = (name, options) => makeNumbered(files(name), { rate: [25], frames: 50, options });
const plain = await make("plain.mp4", words`-movflags faststart`);

async function numbersFrom(path, seconds) {
  const player = pipeline(clip(path));
  await player.seek(seconds);
  return await collect(player, numberOf);
}

for (
  const [name, options] of [
    ["h264.avi", words`-c:v libx264 -bf 3 -g 12 -c:a pcm_s16le`],
    ["mpeg4.avi", words`-c:v mpeg4 -bf 2 -g 12 -c:a pcm_s16le`],
    ["bare.h264", words`-bf 3 -g 12`],
    ["bare.m2v", words`-bf 2 -g 12`],
  ]
) {
  test(`B-frames make no picture of ${name} late, from a seek or in a loop`, async () => {
    const path = await make(name, options);
    deepEqual(await numbersFrom(path, 1.4), count(50).slice(35));
    const player = pipeline(clip(path), identity({ eosAfter: 53 }));
    await player.seek(0, { loop: true });
    deepEqual(await collect(player, numberOf), count(53, (i) => i % 50));
  });

  test(`${name} is copied into Matroska with each picture's own time`, async () => {
    const copy = files(`${name}.mkv`);
    await launch(
      `filesrc location=${await make(
        name,
        options,
      )} ! avdemux name=d d.video_0 ! matroskamux ! filesink location=${copy}`,
    ).run();
    const { stdout } = await run(
      "ffprobe",
      words`-v error -of json -show_entries frame=pts ${copy}`,
    );
    const times = JSON.parse(stdout).frames.map(({ pts }) => pts);
    deepEqual(times.map((time) => time - times[0]), count(50, (i) => 40 * i));
  });
}

test("a seek to before the first picture keeps that picture", async () => {
  await ffmpeg`-itsoffset 1 -i ${plain} -i ${plain} -map 0:v -map 1:a -c copy ${files("late.mkv")}`;
  deepEqual((await numbersFrom(files("late.mkv"), 0.6)).slice(-51), [0, ...count(50)]);
});

test("a file that starts long after zero lasts as long as it plays", async () => {
  for (const path of [files("offset.mp4"), files("offset.mkv")]) {
    await ffmpeg`-i ${plain} -c copy -output_ts_offset 500 ${path}`;
    const player = pipeline(clip(path));
    const [duration] = await collect(player, () => player.duration);
    near(Number(duration) / Number(SECOND), 2, 0.03, path);
    equal((await probe(path)).duration, duration);
  }
});

test("a file that was cut short plays what it has, with one warning", async () => {
  const bytes = await Deno.readFile(plain);
  await Deno.writeFile(files("short.mp4"), bytes.subarray(0, bytes.length * 0.7));
  const warningsOf = async (path) => {
    const player = pipeline(clip(path));
    const warnings = messages(player, "warning");
    await collect(player);
    return warnings.map(({ text }) => text).filter((text) => !text.includes("damaged"));
  };
  match(
    (await warningsOf(files("short.mp4"))).join(),
    /^the file ends at [\d.]+ s of its 2.00 s[^,]*$/,
  );
  deepEqual(await warningsOf(plain), []);
});

test("an MP3 of a line-up tone, whose frames are all alike, is not taken for MPEG-TS", async () => {
  await ffmpeg`-f lavfi -i sine=f=1000:r=48000:d=2 ${files("tone.mp3")}`;
  equal((await probe(files("tone.mp3"))).format, "mp3");
});

test("where sound outlasts the picture, seeks and loops hold the last picture", async () => {
  const path = files("long-sound.mp4");
  await ffmpeg`-i ${plain} -vf trim=end_frame=20 -c:a copy ${path}`;
  deepEqual(await numbersFrom(path, 1.6), count(10, () => 19));
  const player = pipeline(clip(path), identity({ eosAfter: 55 }));
  await player.seek(0, { loop: true });
  deepEqual(await collect(player, numberOf), count(55, (i) => Math.min(i % 50, 19)));
});

test("a seek to the very end gives no black frame for the sound's padding", async () => {
  await ffmpeg`-i ${plain} -c copy ${files("padded.ts")}`;
  deepEqual(await numbersFrom(files("padded.ts"), 2), []);
});

test("sound that starts late in a transport stream is played", async () => {
  await ffmpeg`-f lavfi -i color=s=32x32:d=9 -itsoffset 8 -f lavfi -i sine=d=1 ${files("late.ts")}`;
  const loud = await collect(
    pipeline(clip(files("late.ts"))),
    ({ audio }) => audio.samples.some((s) => s > 0.01),
  );
  near(loud.indexOf(true), 200, 1, "the first frame with sound");
});

test("a recording never empties the file that is being played", async () => {
  await Deno.copyFile(plain, files("own.mp4"));
  await rejects(
    pipeline(clip(files("own.mp4")), fileOutput(files("own.mp4"))).run(),
    /it is being read/,
  );
  deepEqual(await Deno.readFile(files("own.mp4")), await Deno.readFile(plain));
});

test("an MP4 with its index at the end says so when it comes as a stream", async () => {
  await ffmpeg`-f lavfi -i testsrc2=s=320x240:d=1 -c:v rawvideo -pix_fmt uyvy422 ${
    files("end.mov")
  }`;
  const { readable } = await Deno.open(files("end.mov"));
  await using bytes = webStream(readable);
  await rejects(collect(pipeline(clip(bytes))), /needs its index at the start/);
});

test("a seek may cut short the one before, while that opens the file again", async () => {
  await using bytes = memoryStream(await Deno.readFile(plain));
  const sink = appSink();
  await using player = pipeline(clip(bytes), sink);
  await player.seek(0, { stop: 0.2, loop: true });
  // The loop's next turn reads from the start, and waits there until it is aborted.
  const [read, waiting] = [bytes.read.bind(bytes), Promise.withResolvers()];
  bytes.read = (_, signal) => {
    bytes.read = read;
    waiting.resolve();
    return new Promise((_, reject) =>
      signal.addEventListener("abort", () => reject(signal.reason))
    );
  };
  sink.set({ drop: true });
  await player.play();
  await waiting.promise;
  sink.set({ drop: false });
  await player.seek(1.8);
  deepEqual(await collect(sink, numberOf), [45, 46, 47, 48, 49]);
});

test("a file: URL with two slashes gets a remedy", async () => {
  await rejects(probe("file://news.mp4"), { name: "AirchainError", message: /three slashes/ });
});
