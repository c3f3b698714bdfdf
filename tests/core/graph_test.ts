import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { bin, defineBin, launch, link, Pipeline, pipeline, SECOND } from "airchain";
import {
  appSink,
  audioTestSrc,
  fakeSink,
  identity,
  queue,
  tee,
  videoScale,
  videoTestSrc,
} from "airchain/elements";
import { SteppedClock, undisposedCount } from "airchain/testing";
import { collect, count, messages, test, turn } from "../support/pipelines.ts";

const FRAME = SECOND / 30n;
const index = (frame) => Number(frame.time / FRAME);

test("bins nest, and their ghost pads link and negotiate like any others", async () => {
  const thumbnail = defineBin({ name: "thumbnail", description: "" }, (self) => {
    const inner = bin(videoScale(), identity({ name: "deep" }));
    self.add(inner);
    self.expose("sink", inner.input());
    self.expose("src", inner.output());
  });
  const air = pipeline(videoTestSrc({ numBuffers: 1 }), thumbnail());
  equal(air.get("deep").declaration.name, "identity");
  deepEqual(await collect(air.read({ caps: "video/x-raw, width=64" }), ({ width }) => width), [64]);
});

test("a link that can never work names both pads, and a loop is refused", () => {
  const [source, scale] = [audioTestSrc({ name: "tone" }), videoScale({ name: "scale" })];
  throws(() => link(source, scale), {
    message:
      "can't link tone.src to scale.sink: one gives audio/x-raw, and the other takes video/x-raw.",
  });
  const [a, b] = [identity(), identity()];
  link(a, b);
  throws(() => link(b, a), /would make a loop/);
});

test("a branch is added to a playing tee, and ends properly when its pad is released", async () => {
  const clock = new SteppedClock();
  const [split, main] = [tee(), fakeSink({ sync: true })];
  await using air = pipeline(videoTestSrc({ pattern: "ball" }), split, main);
  air.clock = clock;
  await air.play();
  for (let i = 0; i < 5; i++) await clock.step();

  const [pad, recorder] = [split.output("src_%u"), appSink({ maxBuffers: 100 })];
  air.add(recorder);
  link(pad, recorder);
  const recording = collect(recorder, index);
  for (let i = 0; i < 10; i++) await clock.step();
  split.release(pad);
  const recorded = await recording;
  await air.remove(recorder);
  for (let i = 0; i < 5; i++) await clock.step();

  ok(recorded[0] > 5 && recorded.length >= 9, `${recorded}`);
  deepEqual(recorded, count(recorded.length, (i) => recorded[0] + i));
  equal(main.count, 21);
});

test("an element is swapped behind a blocked pad, and no buffer is lost", async () => {
  const [source, old, sink] = [
    videoTestSrc({ pattern: "ball", numBuffers: 10 }),
    identity(),
    appSink(),
  ];
  await using air = pipeline(source, old, sink);
  const fresh = identity();
  const passed = [];
  fresh.input().probe((frame) => void passed.push(index(frame)));
  const probe = source.output().probe(async (frame) => {
    if (index(frame) < 4) return;
    probe[Symbol.dispose]();
    await air.remove(old);
    air.add(fresh);
    link(source, fresh);
    link(fresh, sink);
  });
  await air.play();
  deepEqual(await collect(sink, index), count(10));
  deepEqual(passed, [4, 5, 6, 7, 8, 9]);
});

test("probes on either kind of pad can drop, and one that throws fails the pipeline", async () => {
  const [source, filter] = [videoTestSrc({ pattern: "ball", numBuffers: 7 }), identity()];
  source.output().probe((frame) => index(frame) % 2 ? "drop" : undefined);
  filter.input().probe((frame) => index(frame) === 4 ? "drop" : undefined);
  const air = pipeline(source, filter);
  deepEqual(await collect(air, index), [0, 2, 6]);
  using _ = filter.output().probe(() => Promise.reject(new Error("probed")));
  await rejects(collect(air), { message: "probed" });
});

test("a stalled branch stops the source within bounded memory", async () => {
  const before = undisposedCount();
  await using air = launch(
    `videotestsrc name=source pattern=snow ! video/x-raw,width=1920,height=1080,format=BGRA ! tee name=t
    t. ! queue ! fakesink name=fast  t. ! queue max-size-buffers=3 ! appsink max-buffers=1`,
  );
  air.get("source").set({ pattern: "black" });
  await air.play();
  let last;
  do {
    last = air.get("fast").count;
    for (let i = 0; i < 20; i++) await turn();
  } while (last === 0 || last !== air.get("fast").count);
  // 384 MiB of 8.3 MB frames, and the few in the slow branch.
  ok(last >= 49 && last < 60, `${last} frames`);
  ok(undisposedCount() - before < 5, "branches share their pixels");
});

test("a leaky queue lets the fast branch run on, and drops the end that it is told to", async () => {
  for (const [leaky, kept] of [["upstream", [1, 2, 3]], ["downstream", [97, 98, 99]]]) {
    const [split, slow, stalled, fast] = [
      tee(),
      queue({ leaky, maxSizeBuffers: 3 }),
      appSink({ maxBuffers: 1 }),
      fakeSink(),
    ];
    await using air = pipeline(
      videoTestSrc({ pattern: "ball", numBuffers: 100 }),
      split,
      slow,
      stalled,
    );
    air.add(fast);
    link(split, fast);
    await air.play();
    while (fast.count < 100) await turn();
    await turn();
    deepEqual((await collect(stalled, index)).slice(1), kept);
    equal(slow.dropped, 96);
  }
});

test("the input selector switches without losing or doubling a frame", async () => {
  const air = launch(
    `input-selector name=s  videotestsrc pattern=black num-buffers=20 ! s.  videotestsrc pattern=white num-buffers=20 ! s.  s. ! identity`,
  );
  const seen = await collect(air, async (frame) => {
    if (index(frame) === 5) air.get("s").set({ activePad: "sink_1" });
    return [index(frame), (await frame.read())[0].data[0]];
  });
  deepEqual(seen.map(([index]) => index), count(20));
  match(seen.map(([, luma]) => luma > 128 ? "w" : "b").join(""), /^b{6,10}w+$/);
});

test("concat runs its inputs end to end in running time", async () => {
  const air = launch(
    "videotestsrc num-buffers=2 ! c.  videotestsrc num-buffers=3 ! c.  concat name=c",
  );
  const seen = await collect(
    air,
    (frame) => [frame.time / FRAME, frame.runningTime / FRAME, air.duration / FRAME].join(),
  );
  deepEqual(seen, ["0,0,5", "1,1,5", "0,2,5", "1,3,5", "2,4,5"]);
});

test("an empty pipeline can be filled by hand", async () => {
  const [air, source, sink] = [
    new Pipeline({ name: "own" }),
    videoTestSrc({ numBuffers: 2 }),
    fakeSink(),
  ];
  const ends = messages(air, "eos");
  air.add(source, sink);
  link(source.output("src"), sink.input("sink"));
  await air.run();
  deepEqual([sink.count, ends[0].source], [2, "own"]);
  throws(() => air.get("fakesnk0"), /own has no element "fakesnk0"/);
});
