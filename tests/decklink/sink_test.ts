import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { clip, decklinkOutput, Fraction, pipeline, SECOND, VideoFrame } from "airchain";
import { readAfd } from "airchain/decklink";
import {
  captured,
  DRIVERS,
  eventually,
  messagesOf,
  numbered,
  numberedFrame,
  numberOf,
  Rack,
  range,
  readRecording,
  sampleAt,
  sleep,
  tool,
} from "./support.ts";

for (const driver of DRIVERS) {
  Deno.test(`driver ${driver} plays every frame with its sound, in the cadence of 29.97`, async () => {
    using rack = new Rack({ driver });
    using device = await rack.open();
    await using input = await device.openInput({ mode: "ntsc" });
    const output = decklinkOutput({ device: rack.device(), mode: "ntsc", fast: true, afd: 9 });
    const [seen] = await Promise.all([
      captured(input, 10, async (frame) => ({
        number: await numberOf(frame),
        count: frame.audio.samples.length / 2,
        first: frame.audio.samples[0] * 2 ** 23,
        timecode: `${frame.timecode}`,
        afd: readAfd(frame.ancillary),
      })),
      pipeline(numbered(10, "ntsc"), output).run(),
    ]);
    deepEqual(
      seen,
      range(10).map((number) => ({
        number,
        count: [1602, 1601, 1602, 1601, 1602][number % 5],
        first: sampleAt(number, "ntsc") + 1,
        timecode: `00:00:00;0${number}`,
        afd: { code: 9, wide: false },
      })),
    );
    const { timecode, ...counts } = output.stats;
    deepEqual(counts, { frames: 10, late: 0, dropped: 0, repeated: 0, buffered: 0 });
    equal(`${timecode}`, "00:00:00;09");
  });
}

Deno.test("a v210 file with 24-bit sound comes out bit for bit, on a device without the optional interfaces", async () => {
  using rack = new Rack({ bare: true });
  const [source, record] = [rack.path("in.mov"), rack.path("out.mov")];
  await tool(
    "ffmpeg",
    "-f",
    "lavfi",
    "-i",
    "testsrc2=1280x720:50:d=0.2,format=yuv422p10le,noise=alls=30:allf=t",
    "-f",
    "lavfi",
    "-i",
    "anoisesrc=d=0.2:r=48000",
    "-ac",
    "2",
    "-c:v",
    "v210",
    "-c:a",
    "pcm_s24le",
    "-timecode",
    "10:00:00:40",
    source,
  );
  await pipeline(
    clip(source),
    decklinkOutput({ device: rack.device(), mode: "720p50", fast: true, record }),
  ).run();
  const hashes = async (path) =>
    (await tool("ffmpeg", "-i", path, "-c:a", "pcm_s24le", "-f", "streamhash", "-")).stdout;
  equal(await hashes(record), await hashes(source));
  match((await tool("ffprobe", "-show_streams", record)).stdout, /timecode=10:00:00:40/);
});

Deno.test("a clip shorter than the preroll is played out in real time", async () => {
  using rack = new Rack();
  const record = rack.path("short.mov");
  await pipeline(numbered(2, "pal"), decklinkOutput({ device: rack.device(), mode: "pal", record }))
    .run();
  deepEqual(await readRecording(record, "pal"), { numbers: [0, 1], samples: range(3840, 1) });
});

/** Checks that each picture came in order with its own sound, and that every repeat was silent. */
async function checkHolds(record, output, count) {
  const { numbers, samples } = await readRecording(record, "ntsc");
  deepEqual([...new Set(numbers)], range(count));
  equal(numbers.length, count + output.stats.repeated);
  ok(output.stats.repeated > 0);
  for (const [slot, number] of numbers.entries()) {
    const middle = samples[sampleAt(slot, "ntsc") + 800];
    if (numbers[slot - 1] === number) equal(middle, 0);
    else {ok(
        Math.abs(middle - sampleAt(number, "ntsc") - 801) <= 2,
        `frame ${number} has sample ${middle}`,
      );}
  }
  // A hold shifts the cadence, so the last frame's slot may be a sample or two shorter than its sound.
  const heard = [...new Set(samples)].filter(Boolean);
  deepEqual(heard, range(heard.length, 1));
  ok(heard.length >= sampleAt(count, "ntsc") - 2);
}

Deno.test("a script that blocks gets its last picture held with silence, and stays in sync", async () => {
  using rack = new Rack();
  const record = rack.path("held.mov");
  const output = decklinkOutput({ device: rack.device(), mode: "ntsc", record, buffer: 3 });
  async function* stalling(frames) {
    for await (const frame of frames) {
      if (frame.timecode.count === 7) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
      }
      yield frame;
    }
  }
  const air = pipeline(numbered(16, "ntsc"), stalling, output);
  const messages = messagesOf(air);
  await air.run();
  await checkHolds(record, output, 16);
  ok(output.stats.repeated >= 10, "the recorder stopped the card's clock");
  equal(messages.findLast(({ type }) => type === "output-stats").repeated, output.stats.repeated);
});

Deno.test("a pause holds the picture, and running time is what has aired", async () => {
  using rack = new Rack();
  const record = rack.path("paused.mov");
  const output = decklinkOutput({ device: rack.device(), mode: "ntsc", record });
  await using air = pipeline(numbered(24, "ntsc"), output);
  await air.play();
  equal(air.clock.name, output.name);
  await air.pause();
  await eventually(() => output.stats.repeated >= 3);
  await air.play();
  const duration = SECOND * 1001n / 30000n;
  await eventually(() => output.stats.frames >= 12);
  const [least, now, most] = [output.stats.frames, air.runningTime, output.stats.frames + 2];
  ok(now >= BigInt(least) * duration && (now <= BigInt(most) * duration || least === 24));
  await air.pause(); // now among the last frames, which are being played out
  await air.play();
  await air.ended();
  ok(air.runningTime >= 24n * duration);
  await checkHolds(record, output, 24);
});

Deno.test("a fast card waits for a slow script", async () => {
  using rack = new Rack();
  const output = decklinkOutput({ device: rack.device(), mode: "720p60", fast: true });
  await pipeline(async function* () {
    for (const index of range(3)) yield await sleep(60).then(() => numberedFrame(index, "720p60"));
  }, output).run();
  deepEqual([output.stats.frames, output.stats.repeated], [3, 0]);
});

Deno.test("a seek plays on from the new place, also after the end", async () => {
  using rack = new Rack();
  const source = rack.path("in.mp4");
  await tool("ffmpeg", "-f", "lavfi", "-i", "testsrc2=160x90:25:d=2", source);
  const output = decklinkOutput({ device: rack.device(), mode: "pal", fast: true });
  await using air = pipeline(clip(source), output);
  await air.seek(1.6);
  await air.play();
  await air.ended();
  equal(output.stats.frames, 10);
  await air.seek(1, { stop: 1.2 });
  await air.ended();
  deepEqual([output.stats.frames, `${output.stats.timecode}`], [15, "00:00:01:04"]);
});

Deno.test("a seek among the last frames plays on", async () => {
  using rack = new Rack();
  const source = rack.path("in.mp4");
  await tool("ffmpeg", "-f", "lavfi", "-i", "testsrc2=160x90:25:d=0.28", source);
  const output = decklinkOutput({ device: rack.device(), mode: "pal" });
  await using air = pipeline(clip(source), output);
  await air.play();
  await air.seek(0, { stop: 0.08 });
  await air.ended();
  equal(`${output.stats.timecode}`, "00:00:00:01");
});

Deno.test("a seek plays on while the last frames are still being painted", async () => {
  using rack = new Rack();
  const source = rack.path("in.mp4");
  await tool("ffmpeg", "-f", "lavfi", "-i", "testsrc2=160x90:25:d=0.2", source);
  // So large a picture takes the player far longer than the script takes to reach the seek.
  const output = decklinkOutput({ device: rack.device(), mode: "2160p25" });
  await using air = pipeline(clip(source), output);
  await air.play();
  await new Promise((resolve) => setImmediate(resolve));
  await air.seek(0, { stop: 0.08 });
  await air.ended();
  equal(`${output.stats.timecode}`, "00:00:00:01");
});

for (const [frames, seconds] of [["the buffer's", 2], ["a short clip's", 0.16]]) {
  Deno.test(`a pipeline has prerolled only when ${frames} frames are painted`, async () => {
    using rack = new Rack();
    const source = rack.path("in.mp4");
    await tool("ffmpeg", "-f", "lavfi", "-i", `testsrc2=160x90:25:d=${seconds}`, source);
    // The preroll's frames are slow to paint, and its last one fails.
    async function* spoil(frames) {
      for await (const frame of frames) {
        const [layer] = frame.layers;
        const slow = Array(4).fill({ ...layer, opacity: 0.5 });
        yield frame.addLayers(frame.timecode.count === 3 ? [{ ...layer, opacity: 2 }] : slow);
      }
    }
    const buffer = seconds > 1 ? 4 : 8;
    const output = decklinkOutput({ device: rack.device(), mode: "1080p25", buffer });
    await using air = pipeline(clip(source), spoil, output);
    air.bus.listen(() => {});
    await rejects(air.pause(), { message: "a layer's opacity must be from 0 to 1" });
  });
}

Deno.test("a pause straight after the start holds a picture on air", async () => {
  using rack = new Rack();
  const source = rack.path("in.mp4");
  await tool("ffmpeg", "-f", "lavfi", "-i", "testsrc2=160x90:25:d=2", source);
  const output = decklinkOutput({ device: rack.device(), mode: "2160p25", buffer: 3 });
  await using air = pipeline(clip(source), output);
  await air.play();
  await air.pause();
  await eventually(() => output.stats.frames > 0 && output.stats.repeated > 0, "a hold");
});

Deno.test("a picture that can't be painted fails the pipeline, and the card is not blamed", async () => {
  using rack = new Rack();
  const output = decklinkOutput({ device: rack.device(), mode: "pal", fast: true });
  await using air = pipeline(async function* () {
    for await (const frame of numbered(12, "pal")) {
      yield frame.addLayers([{ ...frame.layers[0], opacity: frame.time > 0n ? 2 : 1 }]);
    }
  }, output);
  const told = [];
  air.bus.listen(({ type }) => told.push(type));
  await rejects(air.run(), { message: "a layer's opacity must be from 0 to 1" });
  ok(!told.includes("connection"));
});

Deno.test("a recording is whole after an error, and untouched if no frame aired", async () => {
  using rack = new Rack();
  const record = rack.path("out.mov");
  const failAfter = (count) => {
    const output = decklinkOutput({ device: rack.device(), mode: "pal", fast: true, record });
    return rejects(
      pipeline(async function* () {
        yield* numbered(count, "pal");
        await eventually(() => output.stats.frames === count);
        throw new Error("boom");
      }, output).run(),
      /boom/,
    );
  };
  await failAfter(12);
  await failAfter(0);
  deepEqual((await readRecording(record, "pal")).numbers, range(12));
});

Deno.test("a recording that can't be written fails the pipeline", async () => {
  using rack = new Rack();
  const output = decklinkOutput({
    device: rack.device(),
    mode: "pal",
    fast: true,
    record: rack.path("no/out.mov"),
  });
  await rejects(pipeline(numbered(100, "pal"), output).run(), /can't write .*no such folder/);
});

Deno.test("the channels are the fewest that hold the first frame's", async () => {
  using rack = new Rack();
  for (const [channels, expected] of [[1, 2], [6, 8], [9, 16]]) {
    const record = rack.path(`${channels}.mov`);
    await pipeline(
      numbered(1, "pal", { channels }),
      decklinkOutput({ device: rack.device(), fast: true, record }),
    ).run();
    const { stdout } = await tool(
      "ffprobe",
      "-select_streams",
      "a",
      "-show_entries",
      "stream=channels",
      "-of",
      "default=nw=1:nk=1",
      record,
    );
    equal(Number(stdout), expected);
  }
});

Deno.test("auto takes the nearest mode", async () => {
  using rack = new Rack();
  for (
    const [width, height, rate, scan, expected] of [
      [1920, 1080, new Fraction(25), "top-field-first", "1080i50"],
      [1920, 1080, new Fraction(24000, 1001), "progressive", "1080p2398"],
      [1280, 720, new Fraction(30000, 1001), "progressive", "720p5994"],
      [1920, 800, new Fraction(24), "progressive", "1080p24"],
      [640, 360, new Fraction(25), "progressive", "pal-p-widescreen"],
    ]
  ) {
    const output = decklinkOutput({ device: rack.device(), fast: true });
    await pipeline([new VideoFrame({ width, height, rate, scan })], output).run();
    equal(output.mode, expected);
  }
});

Deno.test("wrong options name the cause and the remedy", async () => {
  using rack = new Rack();
  const play = (options) => pipeline(numbered(1, "pal"), decklinkOutput(options)).run();
  throws(() => decklinkOutput({ mode: "1080p51" }), /there is no mode "1080p51". Did you mean/);
  throws(() => decklinkOutput({ device: "virtaul:0" }), /Did you mean "virtual:0"/);
  await rejects(
    play({ device: rack.device(4) }),
    /there is no device virtual:4.*plugged in are virtual:0/,
  );
  await rejects(play({ device: "virtual:0@a/b" }), /can't name a rack/);
  await rejects(play({ device: "decklink:0", fast: true }), /"fast" belongs to the virtual card/);
  await rejects(
    play({ device: "decklink:0", record: "x.mov" }),
    /"record" belongs to the virtual card/,
  );
  await rejects(
    play({ device: rack.device(), mode: "pal", captionLine: 100 }),
    /line 100 is not in the blanking of pal/,
  );
  await rejects(
    play({ device: rack.device(), connector: "hdmi" }),
    /can't set outputConnector to hdmi/,
  );
});

const FOR_EVER = `
  import { decklinkOutput, pipeline, VideoFrame } from "airchain";
  function* frames() { for (let i = 0n; ; i++) yield new VideoFrame({ caps: "video/x-raw, format=v210, width=1280, height=720, framerate=50/1", time: i * 14112000n }); }
  const air = pipeline(frames, decklinkOutput({ device: "virtual:0", mode: "720p50" }));
  await air.play();`;

Deno.test("an output is one process's, until that is killed", async () => {
  using rack = new Rack();
  const play = () =>
    pipeline(numbered(1, "pal"), decklinkOutput({ device: rack.device(), mode: "pal", fast: true }))
      .run();
  const program = rack.script(FOR_EVER);
  try {
    await rack.until(0, ({ playing }) => playing);
    await rejects(play(), /Its output is busy/);
  } finally {
    program.child.kill("SIGKILL");
    await program.result;
  }
  await play();
});

Deno.test("a process ends cleanly with devices open", async () => {
  using rack = new Rack();
  equal((await rack.script(`${FOR_EVER} Deno.exit(7);`).result).code, 7);
  const thrown = await rack.script(`${FOR_EVER} throw new Error("boom");`).result;
  equal(thrown.code, 1);
  match(thrown.stderr, /boom/);
  const forgotten = await rack.script(`
    import { openDevice } from "airchain/decklink";
    const device = await openDevice("virtual:0");
    const output = await device.openOutput({ mode: "pal" });
    using frame = output.createFrame();
    await output.schedule(frame, 0);
    await device.openInput();
    await device.openDeck({ mode: "pal" });`).result;
  deepEqual([forgotten.code, forgotten.stderr], [0, ""]);
});
