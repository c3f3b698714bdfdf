import { deepEqual, equal, ok } from "node:assert/strict";
import { clip, pipeline } from "airchain";
import { memoryStream, webStream } from "airchain/elements";
import { MODES, parseMode } from "../../broadcast/modes.ts";
import { modeCaps } from "../../media/video-format.ts";
import { beepsIn, makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, messages, near, test, yuvAt } from "../support/pipelines.ts";
import { ffmpeg, ffprobe, SAMPLES, scratch, words } from "../support/programs.ts";

const conformed = (location, mode, look) =>
  collect(pipeline(clip(location)).read({ caps: modeCaps(parseMode(mode), "v210") }), look);
const BLACK = [64, 512, 512];

/** The left, top, width and height of what is not black. */
async function extent(frame) {
  using planar = frame.derive({ caps: frame.caps.with({ format: "Y42B" }) });
  const [{ data, stride }] = await planar.read();
  const across = count(frame.width, (x) => data[(frame.height >> 1) * stride + x] > 16);
  const down = count(frame.height, (y) => data[y * stride + (frame.width >> 1)] > 16);
  return [
    across.indexOf(true),
    down.indexOf(true),
    across.filter(Boolean).length,
    down.filter(Boolean).length,
  ];
}

test("a picture keeps its shape with bars, by its own pixels' shape and the mode's", async () => {
  using file = scratch();
  for (
    const [size, sar, mode, expected] of [
      ["640x480", "1", "1080p25", [240, 0, 1440, 1080]],
      ["720x576", "64/45", "1080p25", [0, 0, 1920, 1080]],
      ["1920x800", "1", "1080p25", [0, 140, 1920, 800]],
      ["1280x720", "1", "pal", [0, 72, 720, 432]],
      ["720x576", "64/45", "pal", [0, 72, 720, 432]],
      ["720x576", "12/11", "pal", [0, 0, 720, 576]],
      ["720x480", "8/9", "ntsc", [0, 4, 720, 480]],
      ["333x333", "1", "720p50", [280, 0, 720, 720]],
    ]
  ) {
    await ffmpeg`-f lavfi -i color=white,scale=${size},setsar=${sar} -frames:v 1 -c:v ffv1 -pix_fmt yuv420p ${
      file("a.mkv")
    }`;
    deepEqual(
      (await conformed(file("a.mkv"), mode, extent))[0],
      expected,
      `${size} at ${sar} in ${mode}`,
    );
  }
});

test("a turned clip stands as ffmpeg stands it", async () => {
  using file = scratch();
  await ffmpeg`-f lavfi -i color=0x404040:s=320x180,drawbox=0:0:160:90:white:fill -frames:v 1 ${
    file("flat.mp4")
  }`;
  for (const degrees of [90, 180, 270]) {
    await ffmpeg`-i ${file("flat.mp4")} -c copy -metadata:s:v rotate=${degrees} ${file("a.mp4")}`;
    const { bytes } = await ffmpeg`-i ${
      file("a.mp4")
    } -vf scale=2:2:flags=area -pix_fmt gray -f rawvideo -`;
    ok(bytes[0] < 128, "ffmpeg turned it");
    await conformed(file("a.mp4"), "720p50", async (frame) => {
      deepEqual(await extent(frame), degrees === 180 ? [0, 0, 1280, 720] : [438, 0, 404, 720]);
      const corners = await Promise.all(
        count(4, (i) => yuvAt(frame, i % 2 ? 740 : 540, i < 2 ? 180 : 540)),
      );
      deepEqual(corners.map(([luma]) => luma > 512), [...bytes].map((level) => level > 128));
    });
  }
});

test("one colour comes out the same from any matrix, range or pixel format", async () => {
  using file = scratch();
  // 75% red is 204, 435, 848 in BT.709 (SMPTE RP 219), and 260, 399, 848 in BT.601.
  for (
    const [name, size, filter, options] of [
      ["untagged-sd.mkv", "640x480", "scale=out_color_matrix=bt601,format=yuv420p", "-c:v ffv1"],
      ["untagged-hd.mkv", "1280x720", "scale=out_color_matrix=bt709,format=yuv420p", "-c:v ffv1"],
      [
        "tagged-601-hd.mp4",
        "1280x720",
        "scale=out_color_matrix=bt601,format=yuv420p",
        "-colorspace smpte170m",
      ],
      [
        "full.mp4",
        "640x480",
        "scale=out_color_matrix=bt709:out_range=pc,format=yuv420p",
        "-colorspace bt709 -color_range pc",
      ],
      ["jpeg.avi", "1280x720", "format=yuvj422p", "-c:v mjpeg -q:v 1"],
      ["dv.nut", "640x480", "format=yuv411p", "-c:v rawvideo"],
      ["deep.mkv", "640x480", "format=gbrp12le", "-c:v ffv1"],
      ["upside-down.avi", "64x48", "format=bgr24", "-c:v rawvideo"],
      ["still.png", "64x48", "format=rgb24", "-c:v png"],
    ]
  ) {
    await ffmpeg`-f lavfi -i color=0xbf0000:s=${size},format=rgb24 -vf ${filter} -frames:v 1 ${
      options.split(" ")
    } ${file(name)}`;
    for (const [mode, expected] of [["720p50", [204, 435, 848]], ["pal", [260, 399, 848]]]) {
      const [codes] = await conformed(
        file(name),
        mode,
        (frame) => yuvAt(frame, frame.width / 2, frame.height / 2),
      );
      codes.forEach((code, i) => near(code, expected[i], 5, `${name} in ${mode}, ${codes}:`));
    }
  }
});

test("no sound gives silence, and no picture gives black, whatever the cover shows", async () => {
  using file = scratch();
  await ffmpeg`-f lavfi -i testsrc=d=0.2 ${file("mute.mp4")}`;
  deepEqual(
    await conformed(file("mute.mp4"), "pal", ({ audio }) => audio),
    count(5, () => ({ channels: 2, samples: new Float32Array(3840) })),
  );

  await ffmpeg`-f lavfi -i sine=d=0.2 -f lavfi -i color=red:d=0.04 -map 0 -map 1 -c:v png -disposition:v attached_pic ${
    file("song.flac")
  }`;
  const frames = await conformed(
    file("song.flac"),
    "pal",
    async (frame) => [await yuvAt(frame, 360, 288), frame.audio.samples],
  );
  deepEqual(frames.map(([colour]) => colour), count(5, () => BLACK));
  const [, samples] = frames[2];
  near(Math.max(...samples), 0.125, 0.001, "mono's level");
  ok(samples.every((sample, i) => sample === samples[i & ~1]), "mono is in both channels");
});

test("a track for each channel fills the channels in order, and a file's timecode runs on", async () => {
  using file = scratch();
  const tracks = count(4, (i) => words`-f lavfi -i aevalsrc=${(i + 1) / 8}:s=48000:d=0.2`).flat();
  await ffmpeg`-f lavfi -i testsrc=d=0.2 ${tracks} -map 0 -map 1 -map 2 -map 3 -map 4 -c:a pcm_s24le -timecode 10:00:00:24 ${
    file("a.mxf")
  }`;
  const frames = await conformed(
    file("a.mxf"),
    "720p50",
    ({ audio, timecode }) => [`${timecode}`, [...audio.samples.slice(0, audio.channels)]],
  );
  deepEqual(frames.slice(1, 3), [["10:00:00:49", [0.125, 0.25, 0.375, 0.5]], ["10:00:01:00", [
    0.125,
    0.25,
    0.375,
    0.5,
  ]]]);
});

test("a stream that starts late or ends early keeps its place, and holds nothing up", async () => {
  using file = scratch();
  const whole = await makeNumbered(file("whole.mkv"), {
    rate: [25],
    frames: 400,
    options: words`-c:a pcm_s16le -g 5`,
  });
  const play = async (video, audio) => {
    await ffmpeg`-i ${whole} -vf trim=${video} -af atrim=${audio} -fps_mode passthrough -c:a flac -max_interleave_delta 0 ${
      file("a.mkv")
    }`;
    const frames = await collect(
      pipeline(clip(file("a.mkv"))),
      async (frame) => [await numberOf(frame), frame.audio.samples.filter((_, i) => i % 2 === 0)],
    );
    return [
      frames.map(([number]) => number),
      beepsIn(frames.flatMap(([, samples]) => [...samples])).map((time) => Math.round(time * 1000)),
    ];
  };
  deepEqual(await play("0:16", "0:1.2"), [count(400), [200, 600, 1000]]);
  deepEqual(await play("0:16", "15.2:16"), [count(400), [15400, 15800]]);
  deepEqual(await play("0.4:0.8", "0:1.2"), [count(30, (n) => Math.max(10, Math.min(19, n))), [
    200,
    600,
    1000,
  ]]);
});

test("a jump in a transport stream's timestamps plays straight on, and damage gets one warning", async () => {
  using file = scratch();
  const part = async (name, offset) =>
    Deno.readFile(
      await makeNumbered(file(name), {
        rate: [25],
        frames: 30,
        options: words`-c:v mpeg2video -q:v 2 -c:a mp2 -output_ts_offset ${offset}`,
      }),
    );
  const joined = await new Blob([await part("a.ts", 500), await part("b.ts", 0)]).bytes();
  const numbers = await collect(pipeline(clip(memoryStream(joined))), numberOf);
  deepEqual(numbers.filter((number, i) => number !== numbers[i - 1]), count(60, (i) => i % 30));
  ok(numbers.length <= 61, `${numbers.length} frames`);

  await ffmpeg`-f lavfi -i testsrc2=d=2 -bsf:v noise=amount=300 ${file("noisy.mp4")}`;
  const air = pipeline(clip(file("noisy.mp4")));
  const warnings = messages(air, "warning");
  ok((await collect(air)).length > 40);
  deepEqual(warnings.map(({ text }) => /h264 stream is damaged/.test(text)), [true]);
});

test("a clip plays from a web stream, which can't seek", async () => {
  using file = scratch();
  const bytes = await Deno.readFile(await makeNumbered(file("a.mkv"), { rate: [25], frames: 20 }));
  await using stream = webStream(new Blob([bytes]).stream());
  deepEqual(await collect(pipeline(clip(stream)), numberOf), count(20));
});

test("every real sample plays to its own length", async () => {
  const paths = ["movie1", "movie2", "audio1", "audio2"].flatMap((folder) =>
    [...Deno.readDirSync(`${SAMPLES}/${folder}`)].map(({ name }) => `${SAMPLES}/${folder}/${name}`)
  );
  equal(paths.length, 11);
  for (const [index, path] of paths.sort().entries()) {
    const mode = ["1080p50", "1080i5994", "720p50", "pal"][index % 4];
    const { rate } = MODES.find(({ name }) => name === mode);
    const levels = await conformed(
      path,
      mode,
      ({ audio }) => audio.samples.reduce((peak, sample) => Math.max(peak, sample), 0),
    );
    near(
      levels.length / rate,
      Number((await ffprobe(path)).format.duration),
      0.05,
      `the length of ${path}`,
    );
    ok(Math.max(...levels) > 0.001, `${path} is silent`);
  }
});
