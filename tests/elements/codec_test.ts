import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import {
  ByteChunk,
  clip,
  defineElement,
  fileOutput,
  launch,
  link,
  pipeline,
  probe,
  registry,
  VideoFrame,
} from "airchain";
import {
  addTypeFinder,
  decodeBin,
  fakeSink,
  fileSrc,
  memoryStream,
  mp4Mux,
  streamSink,
  streamSrc,
  videoTestSrc,
  webStream,
  x264Enc,
} from "airchain/elements";
import { beepsIn, makeNumbered, readNumbers, readSound } from "../support/numbered.ts";
import { collect, count, messages, near, test } from "../support/pipelines.ts";
import { ffmpeg, ffprobe, scratch, words } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const input = await makeNumbered(files("in.mp4"), {
  rate: [25],
  frames: 20,
  options: words`-metadata title=Nöws -c:a alac`,
});

test("ffmpeg reads every frame and beep back from each encoder and muxer", async () => {
  for (
    const [name, video, audio, muxer, codecs] of [
      ["a.mp4", "x264enc", "avenc_aac", "mp4mux", "h264,aac"],
      ["a.mov", "avenc_prores_ks", "audioconvert", "qtmux", "prores,pcm_s16le"],
      ["b.mov", "videoconvert", "audio/x-raw,format=S24LE", "qtmux", "v210,pcm_s24le"],
      ["a.mkv", "avenc_ffv1", "vorbisenc", "matroskamux", "ffv1,vorbis"],
      ["a.mxf", "avenc_mpeg2video", "audioconvert", "mxfmux", "mpeg2video,pcm_s16le"],
      ["a.ts", "x264enc", "avenc_aac", "mpegtsmux", "h264,aac"],
      ["a.ogg", "theoraenc", "opusenc", "oggmux", "theora,opus"],
      ["a.webm", "vp9enc", "opusenc", "webmmux", "vp9,opus"],
    ]
  ) {
    const path = files(name);
    await launch(
      `filesrc location=${input} ! decodebin name=d ! videoconvert ! ${video} ! ${muxer} name=m ! filesink location=${path}
      d. ! audioresample ! audio/x-raw,channels=1,${
        audio.includes("=") ? "" : "format=S16LE,"
      }rate=48000 ! ${audio} ! m.`,
    ).run();
    const { streams, video: v, audio: a } = await ffprobe(path);
    equal(streams.map(({ codec_name }) => codec_name).join(), codecs);
    deepEqual(await readNumbers(path), count(20), name);
    const [first, second] = beepsIn(await readSound(path));
    near(second - first, 0.4, 0.001, name);
    // A transport stream has no way to say that an encoder's delay is to be left out, but by time.
    near(
      first + (name === "a.ts" ? a.start_time - v.start_time : 0),
      0.2,
      0.001,
      `the beep in ${name}`,
    );
  }
});

test("packets are copied to another container untouched, with tags read, added and written", async () => {
  const air = launch(
    `filesrc location=${input} ! qtdemux name=d  d.video_0 ! queue ! m.  d.audio_0 ! taginject tags="artist=Desk, One" ! m.
    matroskamux name=m tags=comment=a=b ! filesink location=${files("copy.mkv")}`,
  );
  const found = messages(air, "tags");
  await air.run();
  equal(found[0].tags.title, "Nöws");
  const digest = async (path) => (await ffmpeg`-i ${path} -map 0:v -c copy -f md5 -`).stdout;
  equal(await digest(files("copy.mkv")), await digest(input));
  const { title, ARTIST, COMMENT } = (await ffprobe(files("copy.mkv"))).format.tags;
  deepEqual([title, ARTIST, COMMENT], ["Nöws", "Desk, One", "a=b"]);
});

test("a stream that nobody reads never stalls the rest", async () => {
  await ffmpeg`-f lavfi -i testsrc2=s=64x64:r=1:d=400 -f lavfi -i sine=r=8000:d=400:samples_per_frame=128 -c:a pcm_s16le -preset ultrafast ${
    files("long.nut")
  }`;
  for (const rest of ["", "d. ! audioconvert ! queue"]) {
    const air = launch(
      `filesrc location=${
        files("long.nut")
      } ! decodebin name=d ! video/x-raw ! fakesink name=out ${rest}`,
    );
    await air.run();
    equal(air.get("out").count, 400);
  }
});

test("a link to a stream that the file lacks, or a wrong demuxer, is a clear failure", async () => {
  await ffmpeg`-f lavfi -i sine=d=0.1 ${files("tone.wav")}`;
  await rejects(
    launch(`filesrc location=${files("tone.wav")} ! decodebin ! videoconvert ! fakesink`).run(),
    /can't link decodebin\d+\.src_0 to videoconvert\d+\.sink: one gives audio\/x-raw/,
  );
  await rejects(
    launch(`filesrc location=${input} ! oggdemux ! fakesink`).run(),
    /it is video\/quicktime, and not application\/ogg/,
  );
});

test("decodebin reports a stream that nothing decodes, and plays the rest", async () => {
  const ranked = registry.list().filter(({ declaration }) => declaration.name === "avdec_audio");
  ranked[0].rank = 0;
  try {
    const air = launch(`filesrc location=${input} ! decodebin ! fakesink name=out`);
    const unknown = messages(air, "unknown-type");
    await air.run();
    deepEqual([unknown.map(({ caps }) => caps.get("codec")), air.get("out").count], [["alac"], 20]);
  } finally {
    ranked[0].rank = 64;
  }
});

test("decodebin plugs a user's type and decoder, and its pads can be linked as they appear", async () => {
  addTypeFinder((start) => start[0] === 0x47 && start[1] === 0x59 ? "image/x-grey" : undefined);
  defineElement({
    name: "greydec",
    description: "",
    kind: "decoder",
    rank: 1,
    inputs: { sink: "image/x-grey" },
    outputs: { src: "video/x-raw" },
  }, () => ({
    async *stream(chunks) {
      for await (using chunk of chunks) yield new VideoFrame({ width: chunk.data[2], height: 2 });
    },
  }));
  deepEqual(
    await collect(
      pipeline([new ByteChunk(new Uint8Array([0x47, 0x59, 9]))], decodeBin()),
      ({ width }) => width,
    ),
    [9],
  );

  const decoder = decodeBin();
  const air = pipeline(fileSrc({ location: input }), decoder);
  const sinks = [];
  decoder.onPad((pad) => {
    if (!pad) return;
    sinks.push(fakeSink());
    air.add(sinks.at(-1));
    link(pad, sinks.at(-1));
  });
  await air.run();
  deepEqual([sinks.length, sinks[0].count, sinks[1].count > 0], [2, 20, true]);
});

test("a type is found by content, whatever the name says", async () => {
  await Deno.copyFile(input, files("really.ogg"));
  const air = launch(`filesrc location=${files("really.ogg")} ! typefind ! fakesink`);
  const found = messages(air, "have-type");
  await air.run();
  equal(`${found[0].caps}`, "video/quicktime");
});

test("an MP4 is written to memory with its index, or to a web stream in fragments", async () => {
  const [memory, parts] = [memoryStream(), []];
  for (
    const stream of [
      memory,
      webStream(new WritableStream({ write: (part) => void parts.push(part) })),
    ]
  ) {
    await pipeline(videoTestSrc({ numBuffers: 7 }), x264Enc(), mp4Mux(), streamSink({ stream }))
      .run();
  }
  for (const bytes of [memory.bytes(), await new Blob(parts).bytes()]) {
    await Deno.writeFile(files("out.mp4"), bytes);
    equal((await ffprobe(files("out.mp4"))).video.nb_read_packets, "7");
  }
  equal((await collect(pipeline(streamSrc({ stream: memory }), decodeBin()))).length, 7);
});

test("a recording is finished and readable when its pipeline fails or is aborted", async () => {
  const controller = new AbortController();
  for (
    const [name, stop] of [["failed.mp4", () => Promise.reject(new Error("stop"))], [
      "aborted.mov",
      () => controller.abort(new Error("stop")),
    ]]
  ) {
    const breaks = async function* (frames) {
      let count = 0;
      for await (using frame of frames) {
        if (count++ === 12) await stop();
        yield frame;
      }
    };
    await rejects(
      pipeline(clip(input), breaks, fileOutput(files(name))).run({ signal: controller.signal }),
      { message: "stop" },
    );
    deepEqual(await readNumbers(files(name)), count(12));
  }
});

test("a full disk is an error that names the file", async () => {
  await rejects(
    launch("videotestsrc ! filesink location=/dev/full").run(),
    /can't write "\/dev\/full": the disk is full/,
  );
});

test("probe agrees with ffprobe", async () => {
  const [ours, theirs] = [await probe(input), await ffprobe(input)];
  deepEqual(
    ours.streams.map(({ type, codec, width, channels }) => [type, codec, width, channels]),
    theirs.streams.map((s) => [s.codec_type, s.codec_name, s.width, s.channels]),
  );
  near(Number(ours.duration) / 705_600_000, Number(theirs.format.duration), 1e-6);
  match(
    `${ours.streams[0].caps}`,
    /^video\/x-h264, width=\(int\)160, height=\(int\)90, framerate=\(fraction\)25\/1$/,
  );
  ok(ours.tags.title === "Nöws");
});

test("an AVI is recorded at its frame rate, and a QuickTime file at an odd width", async () => {
  using file = scratch();
  for (const [name, width] of [["a.avi", 33], ["a.mov", 34]]) {
    await launch(`videotestsrc num-buffers=6 ! video/x-raw,width=33,height=18,framerate=30000/1001
      ! videoscale ! fileoutput location=${file(name)}`).run();
    const { video } = await ffprobe(file(name));
    deepEqual([video.r_frame_rate, video.nb_frames, video.width], ["30000/1001", "6", width]);
  }
});

test("H.264 says everywhere which field comes first", async () => {
  using file = scratch();
  for (const [order, stated] of [["top-field-first", "tt"], ["bottom-field-first", "bb"]]) {
    await launch(
      `videotestsrc num-buffers=4 ! video/x-raw,interlace-mode=interleaved,field-order=${order}
      ! fileoutput location=${file("a.ts")}`,
    ).run();
    equal((await ffprobe(file("a.ts"))).video.field_order, stated);
  }
});
