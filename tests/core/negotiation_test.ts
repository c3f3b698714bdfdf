import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { AudioChunk, Caps, Fraction, launch, pipeline, SECOND, VideoFrame } from "airchain";
import { capsFilter, fakeSink, videoTestSrc } from "airchain/elements";
import { parseMode } from "../../broadcast/modes.ts";
import { modeCaps } from "../../media/video-format.ts";
import { collect, count, messages, test } from "../support/pipelines.ts";

const framesOf = (init, length = 4) =>
  count(
    length,
    (i) =>
      new VideoFrame({
        format: "I420",
        rate: new Fraction(25),
        ...init,
        time: BigInt(i) * SECOND / 25n,
      }),
  );

async function inserted(buffers, caps) {
  const air = pipeline(buffers, capsFilter({ caps }), fakeSink());
  const agreed = messages(air, "caps");
  await air.run();
  return agreed.flatMap(({ converters }) => converters).join(" ");
}

test("only the converters that are needed are inserted, in the order that costs least", async () => {
  const [hd, sd, top] = [{ width: 1920, height: 1080 }, { width: 720, height: 576 }, {
    scan: "top-field-first",
  }];
  const mode = (name, format) => modeCaps(parseMode(name), format);
  equal(await inserted(framesOf(hd), mode("1080p25")), "");
  equal(await inserted(framesOf(hd), mode("720p50", "v210")), "videoscale videorate videoconvert");
  equal(await inserted(framesOf(hd), mode("1080i5994")), "interlace");
  equal(await inserted(framesOf({ ...hd, ...top }), mode("1080p50")), "deinterlace");
  equal(
    await inserted(
      framesOf({ ...hd, ...top, width: 1440, pixelAspect: new Fraction(4, 3) }),
      mode("1080i50"),
    ),
    "videoscale",
  );
  equal(
    await inserted(framesOf({ ...sd, ...top }), mode("1080i50")),
    "deinterlace videoscale interlace videoconvert",
  );
  equal(
    await inserted(framesOf({ ...hd, scan: "bottom-field-first" }), mode("1080i50")),
    "deinterlace interlace",
  );
  const sound = [new AudioChunk({ rate: 44100, channels: 1, samples: new Float32Array(441) })];
  equal(await inserted(sound, "audio/x-raw, rate=48000, channels=2"), "audioconvert audioresample");
});

test("a source that can make what is wanted needs no converter", async () => {
  equal(await inserted(videoTestSrc({ numBuffers: 1 }), modeCaps(parseMode("pal"), "UYVY")), "");
});

test("converters go before a script's generator, so that it sees the output's format", async () => {
  const sizes = [];
  async function* look(frames) {
    for await (const frame of frames) {
      sizes.push(frame.width);
      yield frame;
    }
  }
  await pipeline(
    framesOf({ width: 64, height: 36 }, 1),
    look,
    capsFilter({ caps: "video/x-raw, width=128" }),
    fakeSink(),
  ).run();
  deepEqual(sizes, [128]);
});

test("a scale that is left partly open keeps the picture's shape", async () => {
  const shape = (caps) =>
    collect(
      pipeline(framesOf({ width: 640, height: 360 }, 1)).read({ caps }),
      ({ info }) => `${info.width}x${info.height} ${info.pixelAspect}`,
    );
  deepEqual(await shape("video/x-raw, width=320"), ["320x180 1/1"]);
  deepEqual(await shape("video/x-raw, height=720"), ["1280x720 1/1"]);
  deepEqual(await shape("video/x-raw, width=[1, 160], height=[1, 160]"), ["160x90 1/1"]);
  deepEqual(await shape("video/x-raw, width=320, height=240"), ["320x240 4/3"]);
});

test("upstream may change format in mid-stream, and downstream sees one format and every frame", async () => {
  const frames = [[64, "I420"], [64, "I420"], [128, "BGRA"], [32, "v210"], [32, "v210"], [
    64,
    "UYVY",
  ]]
    .map(([width, format], i) =>
      new VideoFrame({
        width,
        height: width,
        format,
        rate: new Fraction(25),
        time: BigInt(i) * SECOND / 25n,
      })
    );
  const caps = "video/x-raw, width=32, height=32, format=v210, framerate=50/1";
  const seen = await collect(
    pipeline(frames).read({ caps }),
    (frame) => `${frame.width} ${frame.format} ${frame.time * 50n / SECOND}`,
  );
  deepEqual(seen, count(12, (i) => `32 v210 ${i}`));
});

test("downstream may change what it takes in mid-stream, from a source or through converters", async () => {
  for (const source of [videoTestSrc({ numBuffers: 8 }), framesOf({ width: 64, height: 48 }, 8)]) {
    const filter = capsFilter({ caps: "video/x-raw, width=160, height=120" });
    const widths = await collect(pipeline(source, filter), ({ width }) => {
      filter.set({ caps: "video/x-raw, width=80, height=60" });
      return width;
    });
    match(widths.join(), /^(160,){1,2}(80,)+80$/);
    equal(widths.length, 8);
  }
});

test("when nothing bridges two pads, the error names both and what they disagree on", async () => {
  const air = pipeline(
    videoTestSrc({ name: "bars" }),
    capsFilter({ name: "odd", caps: "video/x-raw, interlace-mode=mixed" }),
    fakeSink(),
  );
  await rejects(air.run(), {
    code: "negotiation",
    message:
      /^bars\.src and odd\.sink can't agree on a format: interlace-mode is progressive and must be mixed/,
  });
});

test("the graph shows inserted converters, and names stay text", async () => {
  await using air = launch(
    String
      .raw`videotestsrc name="a \"b\"" ! video/x-raw,format=I420 ! videocrop ! video/x-raw,format=v210 ! fakesink`,
  );
  await air.pause();
  match(air.toDot(), /\[label="videoconvert", style=dashed\]/);
  match(air.toDot(), /\[label="a \\"b\\""\]/);
  equal(air.get('a "b"').output().caps.get("format"), "I420");
  equal(
    Caps.from("video/x-raw, format=v210").intersect(air.children.at(-1).input().caps).isEmpty,
    false,
  );
});
