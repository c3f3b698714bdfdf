// This file is only type-checked. Each line that is marked must fail to compile.
import { clip, decklinkOutput, launch, overlay, pipeline, type VideoFrame } from "airchain";
import {
  audioTestSrc,
  fakeSink,
  fileSink,
  mp4Mux,
  queue,
  tee,
  videoScale,
  volume,
  x264Enc,
} from "airchain/elements";

async function* countFrames(frames: AsyncIterable<VideoFrame>) {
  yield* frames;
}

for await (using frame of pipeline(clip("a"), countFrames, queue(), volume(), tee())) {
  frame.width.toFixed();
}
pipeline(
  clip("a"),
  overlay((ctx, frame) => ctx.fillText(`${frame.timecode}`, 0, 0)),
  queue(),
  decklinkOutput({ mode: "pal" }),
);
pipeline(clip("a"), x264Enc(), mp4Mux(), fileSink({ location: "b" }));
pipeline(audioTestSrc(), async function* (chunks) {
  for await (const chunk of chunks) if (chunk.channels === 1) yield chunk;
}, async (chunks) => {
  for await (const chunk of chunks) chunk.rate.toFixed();
});
for await (const message of launch("").bus) {
  if (message.type === "qos") message.dropped.toFixed();
  // @ts-expect-error: only some messages have it
  message.dropped;
}

// @ts-expect-error: sound into a video sink
pipeline(audioTestSrc(), decklinkOutput());
// @ts-expect-error: the same, through elements that take anything
pipeline(audioTestSrc(), queue(), volume(), videoScale(), fakeSink());
// @ts-expect-error: nothing follows a sink
pipeline(clip("a"), fakeSink(), videoScale());
// @ts-expect-error: no such option
queue({ maxSize: 1 });
// @ts-expect-error: no such value
queue({ leaky: "sideways" });
// @ts-expect-error: a required option is missing
fileSink();
