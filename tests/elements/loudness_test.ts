import { deepEqual, equal, match, ok } from "node:assert/strict";
import { AudioChunk, launch, pipeline, SECOND, VideoFrame } from "airchain";
import { fakeSink, loudness } from "airchain/elements";
import { passThrough } from "airchain/testing";
import { count, messages, near, test } from "../support/pipelines.ts";
import { ffmpeg, run, scratch } from "../support/programs.ts";

/** A sine with its peak at `levels` dBFS in each channel. */
function sine(seconds, levels, { rate = 48000, hertz = 1000, degrees = 0 } = {}) {
  const channels = levels.length;
  const period = Float32Array.from(
    { length: rate / 10 * channels },
    (_, i) =>
      10 ** (levels[i % channels] / 20) *
      Math.sin(2 * Math.PI * (hertz * Math.floor(i / channels) / rate + degrees / 360)),
  );
  return count(Math.round(seconds * 10), () => ({ samples: period.slice(), rate, channels }));
}
const stereo = (...parts) => parts.flatMap(([seconds, level]) => sine(seconds, [level, level]));

async function measure(parts, options) {
  const meter = loudness({ interval: 1000, ...options });
  const chunks = parts.map((part, i) =>
    new AudioChunk({ ...part, time: BigInt(i) * SECOND / 10n })
  );
  for (const chunk of await passThrough(meter, chunks)) chunk[Symbol.dispose]();
  return meter.measurement;
}

test("it reads EBU Tech 3341's cases 1 to 6 within 0.1 LU", async () => {
  for (const level of [-23, -33]) {
    const figures = await measure(stereo([20, level]));
    for (const name of ["momentary", "shortTerm", "integrated"]) {
      near(figures[name], level, 0.1, name);
    }
  }
  for (
    const parts of [
      stereo([10, -36], [60, -23], [10, -36]),
      stereo([10, -72], [10, -36], [60, -23], [10, -36], [10, -72]),
      stereo([20, -26], [20.1, -20], [20, -26]),
      sine(20, [-28, -28, -24, -30, -30]),
      sine(5, [-28, -28, -24, -6, -30, -30]), // the same, with an LFE channel that must not count
    ]
  ) near((await measure(parts)).integrated, -23, 0.1);
});

test("it reads Tech 3341's true peaks, cases 15 to 19, and Tech 3342's ranges", async () => {
  for (
    const [hertz, degrees, peak] of [
      [12000, 0, -6],
      [12000, 45, -6],
      [8000, 60, -6],
      [6000, 67.5, -6],
      [12000, 45, 3],
    ]
  ) {
    const parts = sine(0.3, [peak, peak], { hertz, degrees });
    // The cases fade in, since a tone that starts at once really does overshoot.
    parts[0].samples = parts[0].samples.map((sample, i) => sample * Math.min(1, (i >> 1) / 480));
    near((await measure(parts)).truePeak, peak - 0.1, 0.3); // +0.2 and -0.4 dB
  }
  near((await measure(stereo([20, -20], [20, -30]))).range, 10, 1);
  const steps = [-50, -35, -20, -35, -50].map((level) => [20, level]);
  near((await measure(stereo(...steps))).range, 15, 1);
});

test("on changing noise its messages agree with ffmpeg's ebur128", async () => {
  using files = scratch();
  await ffmpeg`-f lavfi -i anoisesrc=c=pink:d=30:seed=1:r=48000:n=480
    -af lowpass=9000,volume=0.3+0.25*sin(t/2):eval=frame -ac 2 ${files("a.wav")}`;
  const { stderr } = await run("ffmpeg", [
    "-i",
    files("a.wav"),
    ..."-nostats -af ebur128=peak=true -f null -".split(" "),
  ]);
  const theirs = [...stderr.matchAll(/ M: *(\S+) S: *(\S+)/g)];
  const summary = (name) => Number(new RegExp(`\n +${name}: +(\\S+)`).exec(stderr)[1]);
  const air = launch(`filesrc location=${files("a.wav")} ! decodebin ! loudness ! fakesink`);
  const ours = messages(air, "loudness");
  await air.run();
  deepEqual(ours.map((it) => it.runningTime), count(300, (i) => BigInt(i + 1) * SECOND / 10n));
  for (let i = 30; i < 300; i++) {
    near(ours[i].momentary, Number(theirs[i][1]), 0.06, `momentary ${i}`);
    near(ours[i].shortTerm, Number(theirs[i][2]), 0.06, `short-term ${i}`);
  }
  near(ours.at(-1).integrated, summary("I"), 0.1);
  near(ours.at(-1).range, summary("LRA"), 0.3); // each end is in steps of 0.1 LU
  near(ours.at(-1).truePeak, summary("Peak"), 0.2);
});

test("a change of format or a sample that is not a number loses nothing", async () => {
  const parts = [...stereo([2, -23]), ...sine(4, [-20], { rate: 44100 }), ...stereo([1, -23])];
  parts[3].samples.set([NaN, Infinity]);
  const { integrated, momentary, truePeak } = await measure(parts);
  near(integrated, -23, 0.1);
  near(momentary, -23, 0.1);
  near(truePeak, -20, 0.1);
});

test("in frames it measures the chosen pair, falls in silence, and can be reset", async () => {
  const meter = loudness({ firstChannel: 3 });
  const seen = [];
  const tone = sine(1, [-6, -6, -23, -23, -6, -6, -6, -6, -6, -6, -6, -6, -6, -6, -6, -6]);
  const air = pipeline(
    async function* () {
      for (let i = 0; i < 20; i++) {
        const frame = new VideoFrame({
          width: 4,
          height: 2,
          time: BigInt(i) * SECOND / 10n,
          duration: SECOND / 10n,
        });
        frame.audio = tone[i];
        yield frame;
      }
    },
    meter,
    async function* (frames) {
      for await (const frame of frames) {
        if (seen.push(meter.measurement) === 18) meter.reset();
        yield frame;
      }
    },
    fakeSink(),
  );
  equal(meter.measurement.integrated, -Infinity);
  await air.run();
  near(seen[9].momentary, -23, 0.1);
  near(seen[17].truePeak, -23, 0.1);
  ok(seen[17].momentary < -70 && seen[17].integrated > -25);
  deepEqual(Object.values(meter.measurement), [-Infinity, -Infinity, -Infinity, 0, -Infinity]);
});

test("a layout that the sound lacks gets one warning", async () => {
  const air = launch("audiotestsrc num-buffers=5 ! loudness layout=5.1 ! fakesink");
  const warnings = messages(air, "warning");
  await air.run();
  equal(warnings.length, 1);
  match(warnings[0].text, /up to channel 6, but the sound has \d/);
});
