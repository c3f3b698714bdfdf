import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { ByteChunk, defineElement, launch, link, pipeline, SECOND, VideoFrame } from "airchain";
import { fakeSink, identity, queue, videoTestSrc } from "airchain/elements";
import { SteppedClock } from "airchain/testing";
import { collect, count, messages, test, turn } from "../support/pipelines.ts";

const FRAME = SECOND / 30n;

test("any async generator is an element, and a pipeline without a sink is an iterable", async () => {
  let counted;
  async function* countFrames(frames) {
    let count = 0;
    for await (const frame of frames) {
      count++;
      yield frame;
    }
    counted = count;
  }
  deepEqual(await collect(pipeline(videoTestSrc({ numBuffers: 3 }), countFrames)), [
    0n,
    FRAME,
    2n * FRAME,
  ]);
  equal(counted, 3);
});

test("an array, a generator or another pipeline is a source, and an async function is a sink", async () => {
  const sizes = [];
  const sink = async (chunks) => void sizes.push(...await collect(chunks, ({ size }) => size));
  await pipeline([new ByteChunk(new Uint8Array(1))], sink).run();
  await pipeline(function* () {
    yield new ByteChunk(new Uint8Array(2));
  }, sink).run();
  await pipeline(pipeline([new ByteChunk(new Uint8Array(3))], identity()), sink).run();
  deepEqual(sizes, [1, 2, 3]);
});

test("states are passed in order, and the bus ends with the stream", async () => {
  await using air = launch("videotestsrc num-buffers=2 ! fakesink");
  await air.play();
  const seen = [];
  for await (const message of air.bus) seen.push(message.to ?? message.type);
  deepEqual(seen, ["ready", "caps", "paused", "new-clock", "playing", "eos"]);
  await air.stop();
  equal(air.state, "null");
});

test("paused means prerolled: the first buffer is at the sink, and nothing has played", async () => {
  const sink = fakeSink();
  await using air = pipeline(videoTestSrc({ numBuffers: 9 }), sink);
  await air.pause();
  await turn();
  deepEqual([air.state, air.position, air.duration, sink.count], ["paused", 0n, 9n * FRAME, 0]);
  await air.run();
  equal(sink.count, 9);
});

test("a sink keeps to the clock, and running time stands still in a pause", async () => {
  const [clock, sink] = [new SteppedClock(), fakeSink({ sync: true })];
  await using air = pipeline(videoTestSrc(), sink);
  air.clock = clock;
  await clock.advance(100);
  await air.play();
  equal(air.baseTime, 100n * SECOND);
  equal(await clock.step(), 100n * SECOND + FRAME);
  equal(sink.count, 2);
  await air.pause();
  await clock.advance(50);
  deepEqual([air.runningTime, sink.count], [FRAME, 2]);
  await air.play();
  equal(await clock.nextAlarm(), 150n * SECOND + 2n * FRAME);
});

test("a sink's clock is chosen before a source's, and the user's before both", async () => {
  const clocks = ["source", "sink", "user"].map((name) =>
    Object.assign(new SteppedClock(), { name })
  );
  const source = defineElement(
    { name: "clocksrc", description: "", outputs: { src: "a/b" } },
    () => ({ clock: clocks[0], async *stream() {} }),
  );
  const sink = defineElement(
    { name: "clocksink", description: "", inputs: { sink: "a/b" } },
    () => ({ clock: clocks[1], stream: collect }),
  );
  const chosen = async (air, clock) => {
    if (clock) air.clock = clock;
    const posted = messages(air, "new-clock");
    await air.run();
    return posted[0].clock;
  };
  equal(await chosen(pipeline(source(), fakeSink())), "source");
  equal(await chosen(pipeline(source(), sink())), "sink");
  equal(await chosen(pipeline(source(), sink()), clocks[2]), "user");
  equal(await chosen(launch("fakesrc num-buffers=1 ! fakesink")), "system");
});

test("a live source needs no preroll, and sinks wait out its latency", async () => {
  const clock = new SteppedClock();
  await using air = launch(
    "videotestsrc is-live=true ! fakesink name=out sync=true max-lateness=0",
  );
  air.clock = clock;
  const dropped = messages(air, "qos");
  await air.pause();
  equal(air.position, undefined);
  await air.play();
  equal(air.latency, FRAME);
  for (let i = 1; i <= 5; i++) equal(await clock.step(), BigInt(i) * FRAME);
  deepEqual([air.get("out").count, dropped], [5, []]);
});

test("leaving a loop early stops the pipeline, and runs every finally", async () => {
  let cleaned = false;
  async function* guard(frames) {
    try {
      yield* frames;
    } finally {
      cleaned = true;
    }
  }
  const air = pipeline(videoTestSrc({ pattern: "ball" }), queue(), guard);
  for await (using frame of air) if (frame.time > 0n) break;
  deepEqual([cleaned, air.state], [true, "null"]);
});

test("a filter that stops reading ends the stream, though its source never would", async () => {
  const sink = fakeSink();
  await pipeline(videoTestSrc({ pattern: "ball" }), queue(), identity({ eosAfter: 4 }), sink).run();
  equal(sink.count, 4);
});

test("a throw is an error on the bus, names its element, and frees the frame in hand", async () => {
  const fault = new RangeError("no good");
  async function* faulty(frames) {
    for await (const frame of frames) {
      if (frame.time > 0n) throw fault;
      yield frame;
    }
  }
  const air = pipeline(videoTestSrc({ pattern: "ball" }), queue(), faulty, queue(), fakeSink());
  const errors = messages(air, "error");
  await rejects(air.run(), (error) => error === fault);
  deepEqual(errors.map(({ source, error }) => [source, error]), [["faulty0", fault]]);
  equal(air.state, "null");
  await rejects(collect(pipeline(videoTestSrc(), faulty)), (error) => error === fault);
});

test("a failure in any state rejects, closes what was opened, and leaves the pipeline usable", async () => {
  const log = [];
  let failIn;
  const fragile = defineElement(
    { name: "fragile", description: "", inputs: { sink: "ANY" } },
    () => ({
      open(resources) {
        resources.defer(() => {
          log.push("closed");
          if (failIn === "close") throw new Error(failIn);
        });
        if (failIn === "open") throw new Error(failIn);
      },
      stateChanged() {
        if (failIn === "play") throw new Error(failIn);
      },
      async stream(frames) {
        if (failIn === "preroll") throw new Error(failIn);
        await collect(frames);
        if (failIn === "end") throw new Error(failIn);
      },
    }),
  );
  const air = pipeline(videoTestSrc({ pattern: "ball", numBuffers: 5 }), queue(), fragile());
  for (failIn of ["open", "preroll", "play", "end", "close"]) {
    await rejects(air.run(), { message: failIn });
    deepEqual([air.state, log.splice(0)], ["null", ["closed"]]);
  }
  failIn = undefined;
  await air.run();
});

test("an abort stops it before, during and after the preroll, with the signal's reason", async () => {
  for (const after of [-1, 0, 3]) {
    const controller = new AbortController();
    if (after < 0) controller.abort("enough");
    const tripwire = async function* (frames) {
      let count = 0;
      for await (using frame of frames) {
        if (count++ === after) controller.abort("enough");
        yield frame;
      }
    };
    const air = pipeline(videoTestSrc({ pattern: "ball" }), queue(), tripwire, queue(), fakeSink());
    await rejects(air.run({ signal: controller.signal }), (reason) => reason === "enough");
    equal(air.state, "null");
  }
});

test("a generator that waits for ever can't keep a pipeline from stopping", async () => {
  const air = pipeline(async function* () {
    yield await new Promise(() => {});
  }, fakeSink());
  const playing = air.play();
  await turn();
  await air.stop();
  await playing;
  equal(air.state, "null");
});

test("a pipeline that never waits still lets timers run", async () => {
  await rejects(launch("fakesrc ! identity ! fakesink").run({ signal: AbortSignal.timeout(5) }), {
    name: "TimeoutError",
  });
});

test("end() plays out what is on its way", async () => {
  const [ahead, sink] = [queue({ maxSizeBuffers: 5 }), fakeSink()];
  await using air = pipeline(videoTestSrc(), ahead, sink);
  await air.pause();
  while (ahead.level.buffers < 5) await turn();
  air.end();
  await air.run();
  equal(sink.count, 6);
});

test("mistakes in building a pipeline are named", async () => {
  await rejects(pipeline(videoTestSrc()).run(), /has no sink/);
  await rejects(launch("queue ! fakesink").run(), /nothing feeds queue\d+\.sink/);
  await rejects(collect(pipeline(videoTestSrc(), fakeSink())), /ends in a sink/);
  await rejects(collect(pipeline([42])), /yielded 42, which is not a buffer/);
  await rejects(pipeline(videoTestSrc(), () => 1, fakeSink()).run(), /Make it an async generator/);
  throws(() => pipeline(videoTestSrc(), Promise.resolve()), /Await it first/);
  const source = videoTestSrc();
  pipeline(source);
  throws(() => pipeline(source), /is in pipeline\d+ already/);
});

test("yielding a frame twice says to clone it, and clones work", async () => {
  const twice = (copy) =>
    async function* () {
      using frame = new VideoFrame({ width: 2, height: 2 });
      yield copy(frame);
      yield frame;
    };
  await rejects(
    collect(pipeline(twice((frame) => frame))),
    /used after it was handed on.*clone\(\)/,
  );
  equal((await collect(pipeline(twice((frame) => frame.clone())))).length, 2);
});

test("every loop over the bus sees every message, and a slow one costs bounded memory", async () => {
  const chatty = defineElement(
    { name: "chatty", description: "", inputs: { sink: "ANY" } },
    (self) => ({
      async stream(input) {
        for await (using _ of input) self.post({ type: "application", name: "tick" });
      },
    }),
  );
  const ticks = async (bus) =>
    (await Array.fromAsync(bus)).filter(({ name }) => name === "tick").length;
  const few = pipeline(count(5, () => new ByteChunk(new Uint8Array())), chatty());
  deepEqual(await Promise.all([ticks(few.bus), ticks(few.bus), few.run()]), [5, 5, undefined]);
  const many = launch("fakesrc num-buffers=5000 ! chatty");
  await many.run();
  const kept = await ticks(many.bus);
  ok(kept > 1000 && kept <= 1024, `${kept}`);
});

test("options are checked when given, and only live ones change while it plays", async () => {
  throws(
    () => videoTestSrc({ numBufers: 1 }),
    /has no option "numBufers"\. Did you mean "numBuffers"\?/,
  );
  throws(
    () => videoTestSrc({ numBuffers: 1.5 }),
    /numBuffers must be a whole number from 0, not 1\.5/,
  );
  throws(
    () => videoTestSrc({ pattern: "bal" }),
    /must be one of .*not "bal"\. Did you mean "ball"\?/,
  );
  const source = videoTestSrc({ pattern: "black", numBuffers: 3 });
  const lumas = await collect(pipeline(source), async (frame) => {
    source.set({ pattern: "white" });
    throws(() => source.set({ numBuffers: 9 }), /can't change now/);
    return (await frame.read())[0].data[0];
  });
  match(lumas.join(), /^16,(16|235),235$/);
});

test("end() is not lost while the pipeline starts or seeks", async () => {
  await using air = pipeline(videoTestSrc(), fakeSink());
  for (const begin of [() => air.play(), () => air.seek(5)]) {
    const begun = begin();
    air.end();
    await begun;
    await air.ended();
  }
  ok(air.position >= 5n * SECOND);
});

test("a seek that comes before the sink is kept", async () => {
  const source = videoTestSrc();
  await using air = pipeline(source);
  await air.seek(5);
  const sink = fakeSink();
  air.add(sink);
  link(source, sink);
  await air.pause();
  equal(air.position, 5n * SECOND);
});

test("an option that its element refuses keeps its value", async () => {
  await using air = launch("videotestsrc ! input-selector name=s active-pad=sink_0 ! fakesink");
  await air.pause();
  throws(() => air.get("s").set({ activePad: "sink_9" }), /has no pad "sink_9"/);
  equal(air.get("s").options.activePad, "sink_0");
});
