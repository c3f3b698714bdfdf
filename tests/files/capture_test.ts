// captures.slow.ts has the faults in every container.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { clip, fileOutput, pipeline } from "airchain";
import { fileStream, memoryStream, mp4Mux, streamSink, x264Enc } from "airchain/elements";
import { numbered, Rack } from "../decklink/support.ts";
import { makeNumbered, readNumbers } from "../support/numbered.ts";
import { collect, count, messages, test } from "../support/pipelines.ts";
import { gst, scratch, words } from "../support/programs.ts";
import { captureOnFullDisk, startCapture } from "./captures.ts";

Deno.test("a capture that fills the disk says so, and keeps what it wrote", () =>
  captureOnFullDisk(".mov"));

Deno.test("a capture leaves alone a file that appears while it waits for a signal", async () => {
  for (const name of ["late.mov", "late.scc"]) {
    using rack = new Rack();
    await using capture = await startCapture(
      rack,
      rack.path("late.mov"),
      "--captions",
      rack.path("late.scc"),
    );
    await Deno.writeTextFile(rack.path(name), "someone else's");
    capture.resume();
    await capture.send();
    const { code, stderr } = await capture.result;
    equal(code, 1);
    match(stderr, new RegExp(`${name}": it exists`));
    equal(await Deno.readTextFile(rack.path(name)), "someone else's");
  }
});

test("of two writers that create one file, the second is refused", async () => {
  using files = scratch();
  await using first = await fileStream(files("one"), "create");
  await rejects(fileStream(files("one"), "create"), /it exists/);
  await first.write(Uint8Array.of(1));
  await rejects(fileStream(files("one"), "create"), /it exists/);
  deepEqual(await Deno.readFile(files("one")), Uint8Array.of(1));
});

test("a full disk is an error on the bus", async () => {
  using files = scratch();
  await Deno.symlink("/dev/full", files("full.mov"));
  const recording = pipeline(numbered(5, "pal"), fileOutput(files("full.mov")));
  const errors = messages(recording, "error");
  await rejects(recording.run(), /the disk is full/);
  match(errors.map(({ error }) => error.message).join(), /full\.mov": the disk is full/);
});

test("an MP4 opens after every write, and is an ordinary one after the last", async () => {
  using files = scratch();
  const source = await makeNumbered(files("in.mkv"), {
    rate: [25],
    frames: 50,
    options: words`-bf 3`,
  });
  const writes = [];
  await using file = await fileStream(files("out.mp4"), "write");
  const write = file.write.bind(file);
  file.write = async (
    bytes,
  ) => (await write(bytes), void writes.push(Deno.readFileSync(file.name)));
  await pipeline(clip(source), x264Enc(), mp4Mux(), streamSink({ stream: file })).run();

  const lengths = [];
  for (const bytes of writes) {
    lengths.push(
      await collect(pipeline(clip(memoryStream(bytes)))).then(({ length }) => length, () => 0),
    );
  }
  deepEqual(lengths, lengths.toSorted((a, b) => a - b), "a write lost frames");
  ok(new Set(lengths).size > 6 && lengths.at(-1) === 50, `${lengths}`);

  await Deno.writeFile(files("unfinished.mp4"), writes[lengths.findIndex((length) => length > 40)]);
  await gst`filesrc location=${
    files("unfinished.mp4")
  } ! qtdemux ! h264parse ! matroskamux ! filesink location=${files("gst.mkv")}`;
  deepEqual((await readNumbers(files("gst.mkv"))).slice(0, 36), count(36));

  const [whole, boxes] = [Buffer.from(writes.at(-1)), []];
  for (let at = 0; at < whole.length;) {
    boxes.push(whole.toString("latin1", at + 4, at + 8));
    at += whole.readUInt32BE(at) === 1
      ? Number(whole.readBigUInt64BE(at + 8))
      : whole.readUInt32BE(at);
  }
  deepEqual(boxes, ["ftyp", "mdat", "moov"]);
});
