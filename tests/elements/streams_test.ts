import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import fc from "fast-check";
import { clip, launch, pipeline } from "airchain";
import { fileStream, httpStream, memoryStream, webStream } from "airchain/elements";
import { readUpTo } from "../../elements/io/streams/base.ts";
import { ReadAhead } from "../../elements/io/streams/read-ahead.ts";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, test } from "../support/pipelines.ts";
import { ffmpeg, ROOT, run, scratch, start, words } from "../support/programs.ts";
import { serve } from "../support/server.ts";

const DATA = Uint8Array.from({ length: 700_000 }, (_, i) => i * 7 + (i >> 8));

Deno.test("every stream with random access reads what is at each place, and a clone has its own", async () => {
  using file = scratch();
  await Deno.writeFile(file("data"), DATA);
  await using server = serve(file);
  const reads = fc.array(
    fc.tuple(fc.integer({ min: 0, max: DATA.length + 10 }), fc.integer({ min: 1, max: 9000 })),
    { maxLength: 5 },
  );
  for (
    const open of [
      () => memoryStream(DATA),
      () => fileStream(file("data")),
      () => httpStream(server.url("data")),
      () => httpStream(server.url("flaky/data")),
    ]
  ) {
    await using stream = await open();
    await using twin = await stream.clone();
    await using ahead = new ReadAhead(twin, { most: 100_000, enough: 10, report() {} });
    equal(await stream.size(), DATA.length);
    await fc.assert(
      fc.asyncProperty(reads, async (places) => {
        for (const [at, size] of places) {
          for (const reader of [stream, ahead]) {
            reader.seek(at);
            deepEqual(await readUpTo(reader, size), DATA.subarray(at, at + size));
          }
        }
      }),
      { seed: 1, numRuns: 8 },
    );
    throws(() => stream.seek(-1), /can't seek to -1/);
  }
});

Deno.test("files and memory can be written anywhere, and a stream says what it can't do", async () => {
  using file = scratch();
  for (const open of [memoryStream, () => fileStream(file("out"), "update")]) {
    await using stream = await open();
    await stream.write(new Uint8Array([1, 2, 3]));
    stream.seek(5);
    await stream.write(new Uint8Array([6]));
    await using twin = await stream.clone();
    equal(twin.position, 6);
    twin.seek(1);
    await twin.write(new Uint8Array([9]));
    stream.seek(0);
    deepEqual([...await readUpTo(stream, 99)], [1, 9, 3, 0, 0, 6]);
  }
  await using web = webStream(new Blob([DATA]).stream(), "blob");
  throws(() => web.seek(5), /"blob" can't seek/);
  await rejects(web.clone(), /can't be cloned/);
  await rejects(web.write(DATA), /can't be written to/);
});

test("an MP4 with its index at the end plays and seeks over HTTP", async () => {
  using file = scratch();
  await makeNumbered(file("a.mp4"), {
    rate: [25],
    frames: 60,
    options: words`-vf noise=alls=40:allf=t -crf 1 -g 10`,
  });
  const bytes = await Deno.readFile(file("a.mp4"));
  const index = new TextDecoder("latin1").decode(bytes).lastIndexOf("moov");
  ok(index > 600_000, `the index is at ${index}`);
  await using server = serve(file);
  deepEqual(await collect(pipeline(clip(server.url("a.mp4"))), numberOf), count(60));
  ok(
    server.requests.some((request) => Number(request.split("@")[1]) > 500_000),
    `${server.requests}`,
  );

  await using air = launch(
    `souphttpsrc location=${server.url("a.mp4")} ! queue ! qtdemux ! avdec_h264 ! appsink name=out`,
  );
  await air.seek(55 / 25);
  await air.play();
  deepEqual(await collect(air.get("out"), numberOf), [55, 56, 57, 58, 59]);
});

test("a server without ranges plays what streams, and its refusals are named without their tokens", async () => {
  using file = scratch();
  await makeNumbered(file("a.mkv"), { rate: [25], frames: 10 });
  await using server = serve(file);
  deepEqual(await collect(pipeline(clip(server.url("plain/a.mkv"))), numberOf), count(10));
  await rejects(collect(pipeline(clip(server.url("b.mkv?token=secret")))), {
    message: /^can't read "http:.*\/b\.mkv\?…": the server says 404 Not Found\.$/,
  });
});

test("HLS is written, and is read from a folder and over HTTP", async () => {
  using file = scratch();
  await makeNumbered(file("a.mp4"), { rate: [25], frames: 60 });
  await launch(
    `filesrc location=${
      file("a.mp4")
    } ! decodebin name=d ! x264enc key-int-max=25 ! hlssink2 name=h target-duration=1 playlist-length=0 playlist-location=${
      file("live.m3u8")
    }
    d. ! avenc_aac ! h.`,
  ).run();
  ok((await Deno.readTextFile(file("live.m3u8"))).match(/#EXTINF/g).length >= 2);
  equal(
    (await ffmpeg`-i ${file("live.m3u8")} -map 0:v -f framemd5 -`).stdout.match(/^0,/gm).length,
    60,
  );
  await using server = serve(file);
  for (const location of [file("live.m3u8"), server.url("live.m3u8")]) {
    deepEqual(await collect(pipeline(clip(location)), numberOf), count(60));
  }
});

Deno.test("Deno's permissions hold for files, for what a playlist names, and for the network", async () => {
  using file = scratch();
  await Deno.mkdir(file("open"));
  await makeNumbered(file("secret.ts"), { rate: [25], frames: 5 });
  await Deno.copyFile(file("secret.ts"), file("open/a.ts"));
  const playlist = (target) =>
    `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${target}\n#EXT-X-ENDLIST\n`;
  await using server = serve(file);
  await Deno.writeTextFile(file("open/file.m3u8"), playlist(file("secret.ts")));
  await Deno.writeTextFile(file("open/net.m3u8"), playlist(server.url("secret.ts")));
  await Deno.writeTextFile(file("open/list.txt"), "ffconcat version 1.0\nfile ../secret.ts\n");
  const lines = [
    ...["open/a.ts", "secret.ts", "open/file.m3u8", "open/net.m3u8", "open/list.txt"].map((name) =>
      `clip location=${file(name)} ! fakesink`
    ),
    `fakesrc num-buffers=1 ! udpsink port=${server.port}`,
    `videotestsrc num-buffers=1 ! x264enc ! hlssink2 playlist-location=${file("out.m3u8")}`,
  ];
  await Deno.writeTextFile(
    file("open/try.ts"),
    `import { launch } from "airchain";
    for (const line of Deno.args) console.log(await launch(line).run().then(() => "played", (error) => error.message));`,
  );
  const { stdout, stderr } = await start(
    Deno.execPath(),
    words`run --no-prompt --no-lock --config ${ROOT}deno.json --allow-ffi --allow-read=${
      file("open")
    } ${file("open/try.ts")} ${lines}`,
  ).result;
  const answers = [
    /^played$/,
    /Requires read access/,
    /Requires read access/,
    /Requires net access/,
    /not a media file/,
    /--allow-net=127/,
    /--allow-write=/,
  ];
  answers.forEach((answer, i) => match(stdout.split("\n")[i] ?? stderr, answer));
  deepEqual(server.requests, []);
});

Deno.test("a playlist from the network can't name a local file", async () => {
  using file = scratch();
  await makeNumbered(file("local.ts"), { rate: [25], frames: 5 });
  await Deno.writeTextFile(
    file("a.m3u8"),
    `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile://${file("local.ts")}\n#EXT-X-ENDLIST\n`,
  );
  await using server = serve(file);
  await rejects(collect(pipeline(clip(server.url("a.m3u8")))), /which a playlist may not/);
});

Deno.test("a script that only records needs no permission to read", async () => {
  using file = scratch();
  await Deno.writeTextFile(file("out"), "what was there before");
  await Deno.writeTextFile(
    file("record.ts"),
    `import { launch } from "airchain";
    await launch("fakesrc num-buffers=1 size=3 ! filesink location=out").run();`,
  );
  await run(
    Deno.execPath(),
    words`run --no-prompt --no-lock --config ${ROOT}deno.json --allow-write=. record.ts`,
    { cwd: file() },
  );
  deepEqual(await Deno.readFile(file("out")), new Uint8Array(3));
});
