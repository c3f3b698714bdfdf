import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { clip, launch, overlay, pipeline } from "airchain";
import { compositor, videoTestSrc } from "airchain/elements";

import { from, times, watchedChannel } from "../support/channels.ts";
import { makeNumbered } from "../support/numbered.ts";
import { collect, count, near, test, yuvAt } from "../support/pipelines.ts";
import { ffmpeg, scratch } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const numbered = await makeNumbered(files("numbered.mkv"), { rate: [50], frames: 60 });
const frame = (number) => number / 50;

/** A second of one luma level, with a tone. */
async function flat(name, luma, hertz) {
  await ffmpeg`-f lavfi -i nullsrc=s=160x90:r=50:d=1,format=yuv422p10le,geq=${luma}:512:512
    -f lavfi -i aevalsrc=0.5*cos(2*PI*${hertz}*t):s=48000:d=1:c=stereo -c:v ffv1 -c:a pcm_f32le ${
    files(name)
  }`;
  return files(name);
}
const [dark, light] = [await flat("dark.mkv", 200, 200), await flat("light.mkv", 800, 350)];
const lumaAt = (...points) => (frame) =>
  Promise.all(points.map(async ([x, y]) => (await yuvAt(frame, x, y))[0]));
const rms = (samples) => Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

test("play, pause, seek, loop and stop each land on their frame", async () => {
  const { channel, seen, warnings } = watchedChannel();
  const layer = channel.layer(1);
  const landed = Promise.all([
    layer.play(numbered, { in: "00:00:00:10", out: "00:00:00:40", at: "00:00:00:02" }),
    layer.pause({ at: frame(5) }),
    layer.resume({ at: frame(8) }),
    layer.seek("00:00:00:36", { at: frame(10) }),
    layer.loop(true, { at: frame(11) }),
    layer.pause({ at: frame(17) }),
    layer.seek(frame(21), { at: frame(19) }),
    layer.resume({ at: frame(21) }),
    layer.stop({ at: "00:00:00.480" }),
  ]);
  await channel.run({ duration: frame(26) });
  deepEqual(await landed, [2, 5, 8, 10, 11, 17, 19, 21, 24]);
  deepEqual(seen, [
    0,
    0,
    10,
    11,
    12,
    12,
    12,
    12,
    13,
    14,
    ...from(36, 4),
    10,
    11,
    12,
    12,
    12,
    21,
    21,
    21,
    22,
    23,
    0,
    0,
  ]);
  deepEqual(warnings, []);
});

test("at its end a clip holds its last picture, clears its layer, or ends the channel", async () => {
  for (const [end, after] of [["hold", [59, 59]], ["clear", [0, 0]], ["close", []]]) {
    const { channel, seen } = watchedChannel();
    await channel.layer(1).load(numbered, { in: frame(57), end });
    channel.layer(1).play();
    await channel.run({ duration: frame(5) });
    deepEqual(seen, [57, 58, 59, ...after], end);
  }
});

test("changes that are made together land together, though one must open a file", async () => {
  const { channel, seen } = watchedChannel(
    { fast: false, mode: "pal" },
    lumaAt([100, 288], [600, 288]),
  );
  channel.layer(1).play(dark);
  const running = channel.run();
  await channel.layer(1).hide(false, { at: 0.08 });
  const [moved, played, placed] = await Promise.all([
    channel.layer(1).set({ x: 360 }),
    channel.layer(2).play(light),
    channel.layer(2).set({ cropRight: 0.5 }),
  ]);
  await channel.layer(1).hide(false);
  channel.end();
  await running;
  deepEqual([played, placed], [moved, moved]);
  deepEqual(seen.slice(moved - 1, moved + 1), [[200, 200], [800, 200]]);
});

test("a change that fails is a warning, and leaves the layer playing", async () => {
  const { channel, seen, warnings } = watchedChannel();
  const layer = channel.layer(1);
  layer.play(numbered);
  const failed = [
    layer.play(files("gone.mp4"), { at: frame(2) }),
    layer.next({ at: frame(3) }),
    channel.layer(2).pause(),
  ];
  throws(() => layer.set({ opacity: 2 }), /opacity/);
  throws(() => layer.set({ opacty: 1 }), /Did you mean "opacity"/);
  throws(() => layer.play(numbered, { in: 2, out: 1 }), /out point after its in point/);
  throws(() => layer.stop({ transition: "star" }), /star/);
  await channel.run({ duration: frame(6) });
  deepEqual(seen, from(0, 6));
  await rejects(failed[0], /gone\.mp4.*no such file/);
  await rejects(failed[1], /layer 1 has no playlist/);
  await rejects(failed[2], /layer 2 is empty/);
  equal(warnings.length, 3);
});

test("position, size, crop, opacity and volume animate", async () => {
  const { channel, seen, sound } = watchedChannel(
    {},
    lumaAt([100, 100], [500, 300], [900, 500], [1200, 700]),
  );
  channel.layer(1).play(dark);
  channel.layer(1).set({ volume: 0 });
  const top = channel.layer(2);
  top.play(light);
  top.set({ opacity: 0, volume: 0 }, { at: 0, duration: frame(4) });
  top.set({ opacity: 1, width: 320, height: 180 }, { at: frame(5) });
  top.set({ x: 800, y: 400 }, { at: frame(5), duration: frame(2) });
  top.set({ cropLeft: 0.5 }, { at: frame(8) });
  await channel.run({ duration: frame(9) });
  [800, 650, 500, 350, 200].forEach((luma, i) => seen[i].forEach((got) => near(got, luma, 2)));
  deepEqual(seen.slice(5), [
    [800, 200, 200, 200],
    [200, 800, 200, 200],
    [200, 200, 800, 200],
    times(200, 4),
  ]);
  [0.875, 0.625, 0.375, 0.125, 0].forEach((gain, i) =>
    near(rms(sound.slice(960 * i, 960 * (i + 1))), gain * 0.5 / Math.SQRT2, 0.025, `frame ${i}`)
  );
});

test("in an interlaced mode, a move has a position for each field", async () => {
  const { channel, seen } = watchedChannel(
    { mode: "pal-widescreen" },
    lumaAt([50, 100], [50, 101], [150, 101]),
  );
  channel.layer(1).play(light);
  channel.layer(1).set({ x: 200 }, { duration: 0.04 });
  await channel.run({ duration: 0.04 });
  deepEqual(seen, [[800, 64, 800]]);
});

test("a mix and a wipe take their time, and the sound keeps its power", async () => {
  const points = lumaAt([100, 360], [480, 360], [800, 360], [1200, 360]);
  const expected = {
    mix: [200, 275, 425, 575, 725, 800].map((luma) => times(luma, 4)),
    wipe: [0, 1, 1, 2, 3, 4].map((shown) => count(4, (i) => i < shown ? 800 : 200)),
  };
  for (const type of ["mix", "wipe"]) {
    const { channel, seen, sound } = watchedChannel({}, points);
    channel.layer(1).play(dark);
    channel.layer(1).play(light, { at: frame(1), transition: { type, duration: frame(4) } });
    await channel.run({ duration: frame(6) });
    seen.flat().forEach((luma, i) => near(luma, expected[type].flat()[i], 2, `${type} ${i}`));
    for (let i = 1; i < 6; i++) {
      near(rms(sound.slice(960 * i, 960 * (i + 1))), 0.5 / Math.SQRT2, 0.02);
    }
  }
});

test("a mix that is interrupted goes on under the next, or under a fade to black", async () => {
  const transition = { type: "mix", duration: frame(4) };
  for (const [next, target] of [[dark, 200], [undefined, 64]]) {
    const { channel, seen } = watchedChannel({}, lumaAt([640, 360]));
    const layer = channel.layer(1);
    layer.play(dark);
    layer.play(light, { at: frame(1), transition });
    if (next) layer.play(next, { at: frame(2), transition });
    else layer.stop({ at: frame(2), transition });
    await channel.run({ duration: frame(7) });
    const progress = (i, start) => Math.max(0, Math.min(1, (i + 0.5 - start) / 4));
    for (const [i, [luma]] of seen.entries()) {
      const first = 200 + 600 * progress(i, 1);
      near(luma, first + (target - first) * progress(i, 2), 3, `frame ${i}`);
    }
  }
});

test("a cut, a pause and a stop make no click", async () => {
  const { channel, sound } = watchedChannel({}, () => {});
  const layer = channel.layer(1);
  layer.play(dark);
  layer.play(light, { at: frame(2), in: frame(1) + 1 / 700 });
  layer.pause({ at: frame(4) });
  layer.resume({ at: frame(5) });
  layer.seek(frame(9), { at: frame(6) });
  layer.stop({ at: frame(8) });
  await channel.run({ duration: frame(10) });
  // The steeper tone moves by 0.023 a sample, and a bare cut by up to 1.
  const steps = sound.slice(1).map((sample, i) => Math.abs(sample - sound[i]));
  ok(
    Math.max(...steps) < 0.05,
    `a step of ${Math.max(...steps)} at ${steps.indexOf(Math.max(...steps))}`,
  );
  deepEqual(new Set(sound.slice(9 * 960)), new Set([0]));
});

test("ProRes 4444 and WebM are keyed by their alpha, as ffmpeg keys them", async () => {
  const codecs = {
    "key.mov": [["-c:v", "prores_ks", "-profile:v", "4", "-pix_fmt", "yuva444p10le"], []],
    "key.webm": [["-c:v", "libvpx-vp9", "-pix_fmt", "yuva420p", "-lossless", "1"], [
      "-c:v",
      "libvpx-vp9",
    ]],
  };
  const xs = [100, 500, 800, 1200];
  for (const [name, [encoder, decoder]] of Object.entries(codecs)) {
    await ffmpeg`-f lavfi -i nullsrc=s=160x90:r=50:d=0.04,format=yuva444p,geq=220:128:128:floor(X/40)*85 ${encoder} ${
      files(name)
    }`;
    const { bytes } = await ffmpeg`-i ${dark} ${decoder} -i ${files(name)}
      -filter_complex overlay=format=yuv422p10 -frames:v 1 -pix_fmt yuv422p10le -f rawvideo -`;
    const theirs = new Uint16Array(bytes.slice().buffer);
    const { channel, seen } = watchedChannel({}, lumaAt(...xs.map((x) => [x, 360])));
    channel.layer(1).play(dark);
    channel.layer(2).play(files(name));
    await channel.run({ duration: frame(1) });
    xs.forEach((x, i) => near(seen[0][i], theirs[45 * 160 + (x >> 3)], 3, `${name} at ${x}`));
    ok(seen[0][1] > 400 && seen[0][2] < 700);
  }
});

test("a layer takes a still, a drawing, a source and a whole pipeline", async () => {
  await ffmpeg`-f lavfi -i color=white:s=64x36 -frames:v 1 ${files("white.png")}`;
  const box = (x) => (ctx) => {
    ctx.fillStyle = "white";
    ctx.fillRect(x, 0, 100, 100);
  };
  const { channel, seen, warnings } = watchedChannel({}, lumaAt([50, 50], [250, 50]));
  const sources = [
    files("white.png"),
    box(200),
    videoTestSrc({ pattern: "white" }),
    pipeline(
      clip(dark),
      overlay((ctx, { width, height }) => {
        ctx.fillStyle = "white";
        ctx.fillRect(0, 0, width / 10, height);
      }),
    ),
  ];
  sources.forEach((source, i) => channel.layer(1).play(source, { at: frame(2 * i) }));
  await channel.run({ duration: frame(8) });
  deepEqual(seen, [[940, 940], [64, 940], [940, 940], [940, 200]].flatMap((pair) => [pair, pair]));
  deepEqual(warnings, []);
});

test("a source or a drawing that hangs holds its picture, and the other layers go on", async () => {
  const { channel, seen } = watchedChannel({ fast: false }, lumaAt([50, 50]));
  let calls = 0;
  channel.layer(1).play(dark);
  channel.layer(2).play(async (ctx) => {
    if (calls++ > 0) await new Promise(() => {});
    ctx.fillStyle = "white";
    ctx.fillRect(0, 0, 100, 100);
  });
  channel.layer(3).play(pipeline(clip(dark), async function* (frames, { signal }) {
    for await (const frame of frames) {
      yield frame;
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
    }
  }));
  channel.layer(3).set({ x: 640 });
  await channel.run({ duration: frame(20) });
  deepEqual([seen.length, seen.at(-1), calls], [20, [940], 2]);
});

test("the compositor lays out its inputs as ffmpeg's overlay does", async () => {
  const line = launch(
    `compositor name=mix layout="0,0,1920,1080;960,540,960,540,0.5" ! video/x-raw,width=1920,height=1080,framerate=50/1
     clip location=${dark} ! mix.  clip location=${light} ! mix.`,
  );
  const seen = await collect(line, lumaAt([100, 100], [1400, 800]));
  const { bytes } = await ffmpeg`-i ${dark} -i ${light}
    -filter_complex [1]scale=80:46,format=yuva422p10le,geq=800:512:512:512[b];[0][b]overlay=80:44:format=yuv422p10
    -frames:v 1 -pix_fmt yuv422p10le -f rawvideo -`;
  const theirs = new Uint16Array(bytes.slice().buffer);
  equal(seen.length, 50);
  near(seen[49][0], theirs[8 * 160 + 8], 1);
  near(seen[49][1], theirs[66 * 160 + 116], 2);
  throws(() => compositor({ layout: "10" }), /"10" is not a placement/);
  match(compositor().name, /^compositor/);
});
