import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { Fraction, SECOND, Timecode, VideoFrame } from "airchain";
import { afdPacket, decodeLine, encodeLine } from "airchain/decklink";
import { captured, DRIVERS, eventually, numberedFrame, numberOf, Rack, range } from "./support.ts";

/** A stepped output cabled to its input, for one test. */
function wired(name, options, test, inputOptions = {}) {
  for (const driver of DRIVERS) {
    Deno.test(`${name}, on driver ${driver}`, async () => {
      using rack = new Rack({ driver });
      using device = await rack.open();
      await using input = await device.openInput({ mode: options.mode, ...inputOptions });
      await using output = await device.openOutput({ fast: true, ...options });
      await test({ output, input, driver, rack, device });
    });
  }
}

async function scheduleNumbered(output, slots, options) {
  const completions = [];
  for (const [number, slot] of slots.entries()) {
    using frame = await numberedFrame(number, "pal");
    completions.push(
      (await output.schedule(frame, BigInt(slot) * output.frameDuration, options)).completion,
    );
  }
  return completions;
}

const resultsOf = async (completions) =>
  (await Promise.all(completions)).map(({ result }) => result);

wired(
  "frames complete, come late, are dropped or are flushed",
  { mode: "pal" },
  async ({ output, input }) => {
    const completions = await scheduleNumbered(output, [0, 1, 3, 5, 9]);
    equal(output.state.bufferedFrames, 5);
    output.start({ time: 2n * output.frameDuration });
    const [stopped, numbers] = await Promise.all([
      output.stop(6n * output.frameDuration),
      captured(input, 4, numberOf),
    ]);
    deepEqual(numbers, [1, 2, 2, 3]);
    ok(stopped >= 6n * output.frameDuration);
    deepEqual((await resultsOf(completions)).slice(0, 4), [
      "dropped",
      "late",
      "completed",
      "completed",
    ]);
    equal((await completions[3]).time - (await completions[2]).time, 2n * output.frameDuration);
  },
);

wired(
  "playback runs at half speed, at double speed and backwards",
  { mode: "pal" },
  async ({ output, input }) => {
    for (
      const [speed, from, expected] of [[0.5, 0, [0, 0, 1, 1, 2, 2]], [2, 0, [0, 2]], [-1, 2, [
        2,
        1,
        0,
      ]]]
    ) {
      const completions = await scheduleNumbered(output, [0, 1, 2]);
      output.start({ time: BigInt(from) * output.frameDuration, speed });
      equal(output.state.speed, speed);
      deepEqual(await captured(input, expected.length, numberOf), expected);
      await Promise.all(completions);
      await output.stop();
    }
  },
);

Deno.test("playback stops at a time, by a clock that counts the frames", async () => {
  using rack = new Rack();
  using device = await rack.open();
  await using output = await device.openOutput({ mode: "pal" });
  const completions = await scheduleNumbered(output, [0, 1, 500]);
  const before = output.state;
  output.start();
  equal(await output.stop(1), SECOND);
  deepEqual(await resultsOf(completions), ["completed", "completed", "flushed"]);
  const after = output.state;
  deepEqual([before.running, after.running, after.streamTime, after.referenceLocked], [
    false,
    false,
    SECOND,
    true,
  ]);
  ok(
    after.hardwareTime - before.hardwareTime >= SECOND && after.timeInFrame < output.frameDuration,
  );
});

wired("a frame in the caller's memory is shown at once, with sound", {
  mode: "pal",
  format: "UYVY",
  bits: 16,
}, async ({ output, input }) => {
  const buffer = new SharedArrayBuffer(output.rowBytes * 576);
  using frame = output.createFrame(buffer);
  const pixels = new Uint8Array(buffer).map((_, i) => 16 + i % 211);
  new Uint8Array(buffer).set(pixels);
  equal(output.writeAudio(Int16Array.from(range(3840))), 1920);
  await output.display(frame);
  const [[bytes, samples]] = await captured(
    input,
    1,
    async (got) => [await got.bytes(), got.audio.samples],
  );
  deepEqual(bytes, pixels);
  deepEqual([...samples].map((sample) => sample * 32768), range(3840));
  throws(() => output.createFrame(new SharedArrayBuffer(10)), /at least 829440 bytes/);
}, { format: "UYVY" });

wired(
  "timecode, user bits, packets and HDR metadata reach the wire",
  { mode: "720p5994" },
  async ({ output, input, driver }) => {
    const rate = new Fraction(60000, 1001);
    const custom = { did: 0x50, sdid: 0x07, data: Uint8Array.from(range(255)), line: 11 };
    const hdr = { transfer: "pq", maxLuminance: 4000, maxCll: 1200, maxFall: 300 };
    const first = new Timecode(Timecode.parse("10:00:59;58", rate).count, rate, {
      userBits: 0xdeadbeef,
    });
    for (const index of range(3)) {
      using frame = output.createFrame();
      Object.assign(frame, {
        timecode: first.add(index),
        ancillary: [custom],
        hdr: index === 1 ? hdr : undefined,
      });
      await output.schedule(frame, BigInt(index) * output.frameDuration);
    }
    output.start();
    const seen = await captured(input, 3, ({ timecode, ancillary, hdr, info }, { timecodes }) => {
      deepEqual(ancillary, [{ ...custom, stream: 0, horizontal: false }]);
      return [
        `${timecode}`,
        timecode.userBits,
        Object.keys(timecodes)[0],
        hdr?.maxCll,
        hdr?.transfer,
        info.matrix,
      ];
    });
    deepEqual(seen, [
      ["10:00:59;58", 0xdeadbeef, "rp188-vitc1", undefined, undefined, "bt709"],
      ["10:00:59;59", 0xdeadbeef, "rp188-vitc2", 1200, "pq", "bt2020"],
      ["10:01:00;04", 0xdeadbeef, "rp188-vitc1", undefined, undefined, "bt709"],
    ]);

    using frame = output.createFrame();
    frame.ancillary = [{ ...custom, horizontal: true, line: 100 }];
    const sending = output.schedule(frame, 3n * output.frameDuration);
    if (driver !== "15.3") return await rejects(sending, /need Desktop Video 15.3/);
    deepEqual(await captured(input, 1, ({ ancillary }) => ancillary[0].horizontal), [true]);
  },
);

wired(
  "NTSC's raw lines and its packets are two views of the same blanking",
  { mode: "ntsc" },
  async ({ output, input }) => {
    const [low, high] = [3, 4].map((line) => ({
      did: 0x50,
      sdid: line,
      data: Uint8Array.of(1, 2, 3),
    }));
    const broken = encodeLine([high], 720);
    broken[8] ^= 1;
    using frame = output.createFrame();
    frame.ancillary = [afdPacket({ code: 10, wide: true }, 275)];
    await output.display(frame, { lines: { 3: encodeLine([low], 720), 4: broken } });
    await captured(input, 1, ({ ancillary }, { lines, timecodes }) => {
      deepEqual(ancillary.map(({ did, line }) => [did, line]), [[0x41, 275], [0x50, 3]]);
      deepEqual(decodeLine(lines[3], 720), [low]);
      deepEqual(lines[4], broken);
      equal(decodeLine(lines[275], 720)[0].data[0], 0x54);
      deepEqual(Object.keys(timecodes), ["vitc", "vitc-field2"]);
    });
    await rejects(
      output.display(frame, { lines: { 21: broken } }),
      /line 21 is not in the blanking of ntsc/,
    );
  },
  { lines: [3, 4, 275] },
);

Deno.test("raw lines with captions are refused in 8 bits", async () => {
  using rack = new Rack();
  using device = await rack.open();
  await using output = await device.openOutput({ mode: "1080i5994", format: "UYVY" });
  using frame = output.createFrame();
  const line = encodeLine([{ did: 0x61, sdid: 1, data: Uint8Array.of(0x96, 0x69) }], 1920);
  await rejects(output.display(frame, { lines: { 9: line } }), /8 bits lose the low two. Use v210/);
  await rejects(device.openInput({ format: "UYVY", lines: [9] }), /8 bits lose the low two/);
});

Deno.test("each pixel format carries a colour, and R'G'B' is detected", async () => {
  using rack = new Rack();
  using device = await rack.open();
  await using input = await device.openInput();
  using red = new VideoFrame({ width: 1280, height: 720 });
  new Uint32Array((await red.write())[0].data.buffer).fill(0xffff0000);
  // BT.709's red is Y' 250, Cb 409 and Cr 960, and 8 bits round that to 252, 408 and 960.
  for (
    const [format, wire, expected] of [
      ["v210", "v210", [409, 250, 960]],
      ["UYVY", "v210", [408, 252, 960]],
      ["BGRA", "v210", [409, 250, 960]],
      ["r210", "r210", [64, 64, 940]],
    ]
  ) {
    await using output = await device.openOutput({ mode: "720p50", format, fast: true });
    await output.display(red);
    await captured(input, 1, async (frame) => {
      const word = new DataView((await frame.read())[0].data.buffer).getUint32(64, wire === "v210");
      deepEqual(
        [frame.format, [0, 10, 20].map((shift) => word >> shift & 1023)],
        [wire, expected],
        format,
      );
    });
  }
});

Deno.test("every count of channels is carried at 16 and 32 bits", async () => {
  using rack = new Rack();
  using device = await rack.open();
  for (const channels of [2, 8, 16, 32, 64]) {
    for (const [bits, Samples, step] of [[16, Int16Array, 1], [32, Int32Array, 256]]) {
      await using input = await device.openInput({ mode: "pal", channels, bits });
      await using output = await device.openOutput({
        mode: "pal",
        channels,
        bits,
        fast: true,
        continuousAudio: bits === 16,
      });
      const sent = Samples.from({ length: 1920 * channels }, (_, i) => (i % 30011 - 15000) * step);
      equal(output.scheduleAudio(sent, bits === 16 ? undefined : 0), 1920);
      await scheduleNumbered(output, [0]);
      output.start();
      const [got] = await captured(input, 1, ({ audio }) => audio.samples);
      deepEqual(Samples.from(got, (sample) => sample * 2 ** (bits - 1)), sent);
    }
  }
  await rejects(
    device.openOutput({ mode: "pal", channels: 6 }),
    /channels must be one of 2, 8, 16, 32, 64, not 6/,
  );
});

Deno.test("the card asks for sound during preroll, takes what fits, and flushes it", async () => {
  using rack = new Rack();
  using device = await rack.open();
  await using output = await device.openOutput({ mode: "pal" });
  output.beginAudioPreroll();
  for await (const request of output.audioRequests()) {
    deepEqual(request, { preroll: true });
    break;
  }
  output.endAudioPreroll();
  equal(output.scheduleAudio(new Int32Array(2 * 60_000), 0), 48_000);
  equal(output.state.bufferedSamples, 48_000);
  output.flushAudio();
  equal(output.state.bufferedSamples, 0);
  throws(() => output.scheduleAudio(new Int32Array(2)), /E_INVALIDARG/);
  throws(
    () => output.scheduleAudio(new Int16Array(2), 0),
    /takes an Int32Array of 2 interleaved channels/,
  );
});

wired("the preview shows what is on air", { mode: "pal" }, async ({ output }) => {
  const preview = output.preview();
  const shown = preview.next();
  using frame = await numberedFrame(42, "pal");
  await output.display(frame);
  using seen = (await shown).value;
  equal(await numberOf(seen), 42);
  await preview.return();
});

Deno.test("the card is as strict as the manual", async () => {
  using rack = new Rack();
  using device = await rack.open();
  const output = await device.openOutput({ mode: "pal" });
  using frame = output.createFrame();
  using small = new VideoFrame({ width: 64, height: 64 });
  await rejects(device.openOutput({ mode: "pal" }), /Its output is busy/);
  await rejects(output.schedule(small, 0), /a 64×64 frame doesn't fit pal/);
  const queued = await Promise.all(range(64, 1000).map((second) => output.schedule(frame, second)));
  await rejects(output.schedule(frame, 0), /Its queue is full/);
  output.start();
  throws(() => output.start(), /can't start playback/);
  await rejects(output.display(frame), /can't display a frame/);
  await output[Symbol.asyncDispose]();
  deepEqual(
    new Set(await resultsOf(queued.map(({ completion }) => completion))),
    new Set(["flushed"]),
  );
  await rejects(output.display(frame), /used after its disposal/);
  throws(() => output.state, /used after its disposal/);
});

/** White, whose alpha is `alpha` all over. */
async function white(alpha) {
  const frame = new VideoFrame({ width: 720, height: 576, rate: new Fraction(25) });
  new Uint32Array((await frame.write())[0].data.buffer).fill(alpha << 24 | 0xffffff);
  return frame;
}

const lumaOf = async (frame) => await numberOf(frame) + 100;
const near = (got, expected) =>
  ok(got.every((value, i) => Math.abs(value - expected[i]) <= 2), `${got} is not ${expected}`);

Deno.test("the internal keyer lays frames over the input without dark fringes, and ramps", async () => {
  using rack = new Rack();
  using behind = await rack.open(0);
  using device = await rack.open(1);
  await using input = await device.openInput({ mode: "pal" });
  using keyed = await rack.open(1);
  await keyed.configure({ inputConnector: "optical-sdi" });
  await using output = await keyed.openOutput({ mode: "pal", keying: "internal", fast: true });
  await using background = await behind.openOutput({ mode: "pal", fast: true });
  using grey = await numberedFrame(400, "pal");
  using half = await white(128);
  await background.display(grey);
  await eventually(() => background.state.hardwareTime > 0n && keyed.status.signal);
  const shown = async () => (await output.display(half), await captured(input, 1, lumaOf))[0];
  let first;
  // Half of white over a luma of 500. A fill that was multiplied twice would give 500 again.
  for (let tries = 0; tries < 100 && !(first > 700); tries++) first = await shown();
  near([first], [721]);
  output.keyer.rampDown(4);
  near([await shown(), await shown(), await shown(), await shown()], [666, 610, 555, 500]);
  output.keyer.setLevel(0.5);
  near([await shown()], [611]);
});

Deno.test("the external keyer sends the fill as it is, or premultiplied, and the key beside it", async () => {
  using rack = new Rack();
  using device = await rack.open(2);
  using partner = await rack.open(3);
  await using fill = await device.openInput({ mode: "pal" });
  await using key = await partner.openInput({ mode: "pal" });
  using quarter = await white(64);
  for (const [premultiplied, expected] of [[false, 940], [true, 284]]) {
    await using output = await device.openOutput({
      mode: "pal",
      keying: "external",
      premultiplied,
      fast: true,
    });
    await output.display(quarter);
    near([...await captured(fill, 1, lumaOf), ...await captured(key, 1, lumaOf)], [expected, 284]);
    await rejects(partner.openOutput({ mode: "pal" }), /busy/);
  }
  await rejects(
    device.openOutput({ mode: "pal", keying: "internal", premultiplied: true }),
    /darken the edges/,
  );
});
