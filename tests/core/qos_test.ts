import { deepEqual, equal, ok } from "node:assert/strict";
import { defineElement, pipeline, SECOND } from "airchain";
import { appSink, fakeSink, videoTestSrc } from "airchain/elements";
import { SteppedClock } from "airchain/testing";
import { collect, messages, test } from "../support/pipelines.ts";

const FRAME = SECOND / 30n;

/** An element that takes two frames' time for each frame, and keeps the QoS events that pass it. */
const slow = defineElement({
  name: "slow",
  description: "",
  inputs: { sink: "ANY" },
  outputs: { src: "ANY" },
}, () => {
  const api = { worked: 0, events: [] };
  return {
    api: { api },
    event: (event) => void (event.type === "qos" && api.events.push(event)),
    async *stream(frames, run) {
      for await (using frame of frames) {
        api.worked++;
        if (run.isPlaying) await run.clock.advance(2n * FRAME);
        yield frame;
      }
    },
  };
});

async function overloaded(sinkOptions) {
  const [source, worker, sink] = [
    videoTestSrc({ name: "source", numBuffers: 60 }),
    slow(),
    fakeSink({ name: "sink", sync: true, ...sinkOptions }),
  ];
  const air = pipeline(source, worker, sink);
  air.clock = new SteppedClock({ automatic: true });
  const drops = messages(air, "qos");
  await air.run();
  return { ...worker.api, drops, shown: sink.count, took: air.clock.now() };
}

test("with QoS, late frames are skipped at the source before they cost work, and the bus has the counts", async () => {
  const { worked, events, drops, took } = await overloaded({ qos: true });
  ok(worked <= 32 && took <= 65n * FRAME, `${worked} frames were worked on, in ${took / FRAME}`);
  ok(events.some(({ jitter }) => jitter > 0n) && events.at(-1).proportion > 1.5);
  ok(drops.every(({ source }) => source === "source"));
  equal(drops.at(-1).dropped, 60 - worked);
  equal(drops.length, 60 - worked);
});

test("without QoS every frame is worked on, and a sink drops the late but still shows one a second", async () => {
  const { worked, drops, shown, took } = await overloaded({ maxLateness: 0 });
  deepEqual([worked, took], [60, 118n * FRAME]);
  equal(drops.at(-1).dropped + shown, 60);
  ok(drops.every(({ source }) => source === "sink") && shown >= 4 && shown <= 6, `${shown}`);
});

test("a throttling sink gets one frame an interval, and the source makes no others", async () => {
  const [source, sink] = [videoTestSrc({ numBuffers: 60 }), appSink({ throttleTime: 0.5 })];
  let made = 0;
  source.output().probe(() => void made++);
  await using air = pipeline(source, sink);
  await air.play();
  deepEqual(await collect(sink, (frame) => frame.time / FRAME), [0n, 15n, 30n, 45n]);
  equal(made, 4);
});
