import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { Fraction, pipeline, registry, SECOND, Transform, VideoFrame } from "airchain";
import { appSink, appSrc, videoRate, videoScale, x264Enc } from "airchain/elements";
import { passThrough } from "airchain/testing";
import { collect, count, test, turn } from "../support/pipelines.ts";

const frame = (n) =>
  new VideoFrame({
    width: 64,
    height: 48,
    format: "I420",
    rate: new Fraction(25),
    time: BigInt(n) * SECOND / 25n,
  });

test("a transform lists its types, and refuses those that it can't do", async () => {
  await using encoder = new Transform(x264Enc());
  equal(encoder.inputTypes.fixate().get("format"), "I420");
  equal(`${encoder.outputTypes}`, "video/x-h264");
  throws(() => encoder.setInputType("audio/x-raw"), /can't take audio\/x-raw/);
  throws(
    () => encoder.setOutputType("video/x-vp9"),
    /can't give video\/x-vp9\. It can give video\/x-h264/,
  );
  encoder.setInputType("video/x-raw, width=128");
  await rejects(encoder.push(frame(0)), /the input type is video\/x-raw, width=\(int\)128/);
});

test("an encoder holds frames back until it is drained, and a flush forgets them", async () => {
  await using encoder = new Transform(x264Enc({ speedPreset: "medium" }));
  for (let n = 0; n < 3; n++) await encoder.push(frame(n));
  equal(encoder.pull(), undefined);
  await encoder.flush();
  for (let n = 0; n < 5; n++) await encoder.push(frame(n));
  const decoded = await passThrough(registry.get("avdec_h264").make(), await encoder.drain());
  deepEqual(await collect(decoded, ({ time }) => time * 25n / SECOND), [0n, 1n, 2n, 3n, 4n]);
});

test("each push is answered before it resolves, and the output type can change between pushes", async () => {
  await using scaler = new Transform(videoScale());
  const widths = [];
  for (const width of [32, 32, 16]) {
    scaler.setOutputType(`video/x-raw, width=${width}`);
    await scaler.push(frame(0));
    widths.push(...await collect([scaler.pull()], ({ width }) => width));
  }
  deepEqual(widths, [32, 32, 16]);
  equal(
    (await collect(await passThrough(videoRate(), count(3, frame), "video/x-raw, framerate=50/1")))
      .length,
    6,
  );
});

test("a plain generator is a transform, and its failure rejects the push", async () => {
  await using broken = new Transform(async function* (frames) {
    for await (using frame of frames) {
      if (frame.time > 0n) throw new Error("second");
      yield frame;
    }
  });
  await broken.push(frame(0));
  await rejects(broken.push(frame(1)), { message: "second" });
});

test("an app source holds its pusher back, and an app sink can drop instead", async () => {
  const [source, sink] = [
    appSrc({ maxBuffers: 2, caps: "text/plain" }),
    appSink({ maxBuffers: 2 }),
  ];
  await using air = pipeline(source, sink);
  let pushed = 0;
  const pushing = (async () => {
    for (; pushed < 20; pushed++) ok(await source.push(new Uint8Array([pushed])));
    source.end();
  })();
  await air.play();
  await turn();
  equal(pushed, 3);
  sink.set({ drop: true });
  (await sink.pull())[Symbol.dispose]();
  await pushing;
  await turn();
  deepEqual(await collect(sink, ({ data, caps }) => `${caps} ${data}`), [
    "text/plain 18",
    "text/plain 19",
  ]);
  equal(await source.push(new Uint8Array()), false);
});
