// Files outlive versions. These are today's forms: a change here breaks what users have stored, or
// the programs that read it.
import { deepEqual, equal } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { captionInserter, captionRecorder, fileOutput, pipeline, toSeconds } from "airchain";
import { Fraction, Timecode, VideoFrame } from "airchain";
import { fakeSink } from "airchain/elements";
import { Channel, Playlist } from "airchain/playout";
import { ffmpeg, ffprobe, scratch } from "../support/programs.ts";

function* frames(count, rate, extras = () => ({})) {
  const duration = 705_600_000n * BigInt(rate.denominator) / BigInt(rate.numerator);
  for (let i = 0; i < count; i++) {
    const time = BigInt(i) * duration;
    yield new VideoFrame({ width: 96, height: 64, rate, time, duration, ...extras(i) });
  }
}

Deno.test("each kind of playlist keeps its meaning", async () => {
  using file = scratch();
  const news = { source: file("news.mp4"), title: "The news", in: 2, out: 870.48 };
  const cued = {
    ...news,
    start: "2027-03-28T18:00:00",
    graphics: [{ title: "Ann Lee", subtitle: "Newsreader", at: 3, duration: 4 }],
  };
  const still = { source: file("logo.png"), duration: 10 };
  for (
    const [name, text, items] of [
      [
        "a.csv",
        `source,title,in,out,duration,date,start,lower third,second line,lower third at,lower third duration
news.mp4,The news,00:00:02:00,00:14:30:12,,2027-03-28,18:00,Ann Lee,Newsreader,3,4
logo.png,,,,10,,,,,,\n`,
        [cued, still],
      ],
      [
        "a.json",
        `{"program": [{"source": "news.mp4", "title": "The news", "in": 2, "out": 870.48,
          "duration": 900, "start": "2027-03-28T18:00",
          "graphics": [{"title": "Ann Lee", "subtitle": "Newsreader", "at": 3, "duration": 4}]}]}`,
        [cued],
      ],
      [
        "a.m3u",
        `#EXTM3U\n#EXTINF:900,The news\n#EXTVLCOPT:start-time=2\n#EXTVLCOPT:stop-time=870.48
news.mp4\n#EXTINF:10,\nlogo.png\n`,
        [news, still],
      ],
    ]
  ) {
    await Deno.writeTextFile(file(name), text);
    const read = JSON.stringify(
      await new Playlist(file(name)).read({ mode: "pal" }),
      (key, value) =>
        key === "origin" ? undefined : typeof value === "bigint" ? toSeconds(value) : value,
    );
    deepEqual(JSON.parse(read), items, name);
  }
});

Deno.test("an as-run log has these bytes, and a second run only adds to it", async () => {
  using file = scratch();
  const source = file("a.mkv");
  await ffmpeg`-f lavfi -i color=s=32x18:d=0.4 -c:v ffv1 ${source}`;
  const start = "2027-03-28T18:00:00.000+02:00";
  for (
    const [name, header, line] of [
      [
        "log.csv",
        "\ufeffstart,duration,frames,status,title,source,in,note\r\n",
        `${start},0.12,3,played,"Zoë, live",${source},0.2,\r\n`,
      ],
      [
        "log.jsonl",
        "",
        `{"start":"${start}","duration":0.12,"frames":3,"status":"played","title":"Zoë, live",` +
        `"source":"${source}","in":0.2,"note":""}\n`,
      ],
    ]
  ) {
    for (const _ of [1, 2]) {
      const startTime = new Date(start);
      const channel = new Channel({ mode: "pal", fast: true, asRun: file(name), startTime });
      channel.addOutput(fakeSink());
      const item = { source, title: "Zoë, live", in: 0.2, duration: 0.12 };
      channel.layer(1).play(new Playlist([item], { timeZone: "Europe/Paris" }), { end: "close" });
      await channel.run();
    }
    equal(Buffer.from(await Deno.readFile(file(name))).toString(), header + line + line);
  }
});

Deno.test("each extension records in its container and codecs, as the manual says", async () => {
  using file = scratch();
  const rate = new Fraction(25);
  const expected = {
    mov: "mov v210 pcm_s24le 10:00:00:00",
    mp4: "mov h264 aac",
    m4v: "mov h264 aac",
    mkv: "matroska h264 aac",
    ts: "mpegts h264 aac",
    m2ts: "mpegts h264 aac",
    flv: "flv h264 aac",
    avi: "avi h264 pcm_s24le",
    mxf: "mxf mpeg2video pcm_s24le 10:00:00:00",
    webm: "matroska vp9 opus",
    ogg: "ogg theora vorbis",
    ogv: "ogg theora vorbis",
    wav: "wav pcm_f32le",
    other: "matroska h264 aac",
  };
  const found = {};
  for (const extension of Object.keys(expected)) {
    const source = frames(5, rate, (i) => ({
      audio: { channels: 2, samples: new Float32Array(2 * 1920) },
      timecode: Timecode.parse("10:00:00:00", rate).add(i),
    }));
    await pipeline(source, fileOutput(file(`a.${extension}`))).run();
    const { format, video, audio } = await ffprobe(file(`a.${extension}`));
    equal(`${audio.sample_rate} ${audio.channels}`, "48000 2", extension);
    const timecode = /mov|mxf/.test(extension) && (format.tags.timecode ?? video.tags.timecode);
    found[extension] = [
      format.format_name.split(",")[0],
      video?.codec_name,
      audio.codec_name,
      timecode,
    ]
      .filter(Boolean).join(" ");
  }
  deepEqual(found, expected);
});

Deno.test("saved captions have these bytes", async () => {
  using file = scratch();
  // Load "Hi" on the last row, show it, and clear it.
  const scc = "Scenarist_SCC V1.0\n\n00:00:00;10\t9420 9420 9470 9470 c8e9 942f 942f\n" +
    "\n00:00:01;15\t942c 942c\n";
  await Deno.writeTextFile(file("in.scc"), scc);
  await pipeline(
    frames(60, new Fraction(30000, 1001)),
    captionInserter(file("in.scc")),
    captionRecorder(file("out.scc")),
    captionRecorder(file("out.srt")),
    fakeSink(),
  ).run();
  equal(await Deno.readTextFile(file("out.scc")), scc);
  equal(await Deno.readTextFile(file("out.srt")), "1\n00:00:00,501 --> 00:00:01,502\nHi\n\n");
});
