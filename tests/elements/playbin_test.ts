import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { launch, pipeline, SECOND } from "airchain";
import { appSink, fakeSink, playBin } from "airchain/elements";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, messages, near, test } from "../support/pipelines.ts";
import { ffmpeg, scratch } from "../support/programs.ts";
import { serve } from "../support/server.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const numbered = await makeNumbered(files("a.mp4"), { rate: [25], frames: 50 });
const cue = (from, to, text) => `1\r\n00:00:00,${from} --> 00:00:00,${to}\r\n${text}\r\n`;
await Deno.writeTextFile(files("inner.srt"), cue(400, 600, "<i>Inside</i>"));
await Deno.writeTextFile(files("outer.srt"), `\ufeff${cue(200, 320, "Outside")}`);
const tracks = files("tracks.mkv");
await ffmpeg`-f lavfi -i color=black:s=320x180:d=1 -f lavfi -i aevalsrc=0.25:d=1:s=48000:n=480 -f lavfi -i aevalsrc=0.5:d=1:s=48000:n=480 -i ${
  files("inner.srt")
}
  -map 0 -map 1 -map 2 -map 3 -c:a flac -frame_size 480 -disposition:a:0 0 -disposition:a:1 default ${tracks}`;

const isLit = async (frame) => {
  using planar = frame.derive({ caps: frame.caps.with({ format: "Y444" }) });
  return (await planar.read())[0].data.some((luma) => luma > 128);
};

test("playbin plays a URI and seeks, with sinks from a launch line", async () => {
  await using air = launch(
    `playbin uri=${
      pathToFileURL(numbered)
    } video-sink="queue ! appsink name=screen" audio-sink=fakesink`,
  );
  await air.play();
  equal(air.duration, 2n * SECOND);
  using first = await air.get("screen").pull();
  equal(await numberOf(first), 0);
  await air.seek(1.8);
  deepEqual(await collect(air.get("screen"), numberOf), [45, 46, 47, 48, 49]);
  await air.ended();
});

test("the sound stream and its volume change while it plays, without a gap", async () => {
  const audioSink = appSink({ maxBuffers: 1 });
  const player = playBin({ uri: tracks, audioSink, videoSink: fakeSink() });
  await using air = pipeline(player);
  await air.play();
  deepEqual(player.streams, { video: 1, audio: 2, text: 1 });
  throws(() => player.set({ currentAudio: 2 }), /has no audio stream 2/);
  player.set({ currentAudio: 0 });
  let chunks = 0;
  const heard = await collect(audioSink, ({ samples }) => {
    if (++chunks === 20) player.set({ currentAudio: 1 });
    if (chunks === 60) player.set({ volume: 3 });
    return [samples[0], samples.length];
  });
  match(heard.map(([level]) => level).join(" "), /^(0\.5 ){20,30}(0\.25 )+(0\.75 ?)+$/);
  equal(heard.reduce((sum, [, length]) => sum + length, 0), 48000);
});

test("subtitles from a file or from the media show on their own frames, or not at all", async () => {
  for (const [currentText, expected] of [[0, [5, 6, 7]], [1, [10, 11, 12, 13, 14]], [-1, []]]) {
    const videoSink = appSink();
    await using air = pipeline(
      playBin({
        uri: tracks,
        suburi: files("outer.srt"),
        currentText,
        videoSink,
        audioSink: fakeSink(),
      }),
    );
    await air.play();
    deepEqual(
      (await collect(videoSink, isLit)).flatMap((lit, index) => lit ? [index] : []),
      expected,
    );
  }
  await Deno.writeFile(
    files("latin.srt"),
    Uint8Array.from(cue(100, 200, "caf\xe9"), (letter) => letter.charCodeAt(0)),
  );
  await rejects(
    pipeline(playBin({ uri: tracks, suburi: files("latin.srt") })).run(),
    /latin\.srt": the subtitle at 0\.1 s .* not in UTF-8/,
  );
});

test("sound alone gets a visualiser, whose trace follows the level", async () => {
  await ffmpeg`-f lavfi -i aevalsrc=if(lt(t\\,0.2)\\,0\\,0.5):d=0.4:s=48000 ${files("step.wav")}`;
  const videoSink = appSink({ caps: "video/x-raw, format=BGRA" });
  await using air = pipeline(
    playBin({ uri: files("step.wav"), vis: true, videoSink, audioSink: fakeSink() }),
  );
  await air.play();
  const rows = await collect(videoSink, async (frame) => {
    const [{ data, stride }] = await frame.read();
    return count(frame.height).find((y) => data[y * stride + 1200] > 200);
  });
  deepEqual(rows, count(10, (i) => i < 5 ? 180 : 90));
});

test("over HTTP it buffers and says so, and with embed the sound goes with the frames", async () => {
  await using server = serve(files);
  const videoSink = appSink();
  await using air = pipeline(
    playBin({ uri: server.url("a.mp4"), videoSink, embed: true, volume: 0.5 }),
  );
  const buffering = messages(air, "buffering");
  await air.play();
  const peaks = await collect(videoSink, ({ audio }) => Math.max(...audio.samples));
  equal(peaks.length, 50);
  near(peaks[5], 0.4, 0.05);
  ok(buffering[0].percent === 0 && buffering.at(-1).percent === 100);
});
