// Views of a frame's pixels that outlive the frame. Freed pixels go to the next frame of their size.
import { deepEqual, equal, ok } from "node:assert/strict";
import { markAsUntransferable } from "node:worker_threads";
import { VideoFrame } from "airchain";
import { undisposedCount } from "airchain/testing";
import { test } from "../support/pipelines.ts";
import { airchain, eventually, ROOT, run, scratch } from "../support/programs.ts";
import { dispose } from "./support.ts";

// A size that no other test has.
const SHAPE = { width: 1024, height: 514 };
const SIZE = 4 * SHAPE.width * SHAPE.height;

async function filled(byte) {
  const frame = new VideoFrame(SHAPE);
  const [{ data }] = await frame.write();
  return { frame, data: data.fill(byte) };
}

/** Runs a test whose pixels must be freed in the end, though not by their frame's disposal. */
function lateTest(name, body) {
  test(name, async () => {
    const before = undisposedCount();
    await body();
    await eventually(() => undisposedCount() === before, "the pixels to be freed");
  });
}

test("every view that shares a plane's buffer is emptied, and a slice is a copy", async () => {
  const { frame, data } = await filled(1);
  const views = [data.subarray(8), new Uint32Array(data.buffer), (await frame.read())[0].data];
  const [words, copy] = [new DataView(data.buffer), data.slice(0, 2)];
  dispose(frame);
  deepEqual(views.map(({ length }) => length), [0, 0, 0]);
  ok(words.buffer.detached);
  deepEqual([...copy], [1, 1]);
});

const TRANSFERS = {
  "transfer()": (buffer) => buffer.transfer(),
  "transferToFixedLength()": (buffer) => buffer.transferToFixedLength(),
  "structuredClone()": (buffer) => structuredClone(buffer, { transfer: [buffer] }),
  "a byte stream": async (buffer) => {
    const start = (controller) => controller.enqueue(new Uint8Array(buffer));
    return (await new ReadableStream({ type: "bytes", start }).getReader().read()).value.buffer;
  },
};

for (const [how, transfer] of Object.entries(TRANSFERS)) {
  lateTest(
    `a view that went through ${how} keeps its pixels, and no other frame gets them`,
    async () => {
      const { frame, data } = await filled(1);
      const kept = new Uint8Array(await transfer(data.buffer));
      equal((await frame.read())[0].data[0], 1);
      dispose(frame);
      const next = await filled(2);
      equal(kept[SIZE - 1], 1);
      kept.fill(3);
      equal(next.data[0], 2);
      dispose(next.frame);
      kept.buffer.transfer(0);
    },
  );
}

lateTest("a view that went to a worker keeps its pixels", async () => {
  const code = `let kept;
    onmessage = ({ data }) => data ? kept = data : postMessage([kept.at(-1), kept.buffer.transfer(0)]);`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: "module" });
  const { frame, data } = await filled(1);
  worker.postMessage(data, [data.buffer]);
  dispose(frame);
  using _next = (await filled(2)).frame;
  worker.postMessage(null);
  const answer = await new Promise((resolve) => worker.onmessage = resolve);
  worker.terminate();
  equal(answer.data[0], 1);
});

/** Both ends of a pipe, which holds a call up until the test lets it go on. */
async function pipe(path) {
  await run("mkfifo", [path]);
  return await Promise.all([Deno.open(path), Deno.open(path, { write: true })]);
}

lateTest(
  "a write that is under way sends the disposed frame's pixels, and not the next one's",
  async () => {
    using file = scratch();
    const [reader, writer] = await pipe(file("pipe"));
    const { frame, data } = await filled(1);
    const writing = writer.write(data).finally(() => writer.close());
    dispose(frame);
    using _next = (await filled(2)).frame;
    const sent = await new Response(reader.readable).bytes();
    deepEqual([await writing, sent.length, sent.indexOf(2)], [SIZE, SIZE, -1]);
  },
);

lateTest("a read that ends after the frame's disposal spoils no other frame", async () => {
  using file = scratch();
  const ends = await pipe(file("pipe"));
  using reader = ends[0], writer = ends[1];
  const { frame, data } = await filled(1);
  const reading = reader.read(data);
  dispose(frame);
  const next = await filled(2);
  using _ = next.frame;
  writer.writeSync(Uint8Array.of(9));
  deepEqual([await reading, next.data[0]], [1, 2]);
});

Deno.test("a view that can't be emptied keeps its pixels", async () => {
  const { frame, data } = await filled(1);
  markAsUntransferable(data.buffer);
  dispose(frame);
  using _next = (await filled(2)).frame;
  ok(data.length === 0 || data[0] === 1);
});

Deno.test("a view outlives a frame that was dropped, and dropped views free their pixels", async () => {
  using file = scratch();
  await Deno.writeTextFile(
    file("drop.ts"),
    `import { VideoFrame } from "airchain";
    import { undisposedCount } from "airchain/testing";
    const view = async (frame, byte) => (await frame.write())[0].data.fill(byte, 0, 1);
    const make = () => new VideoFrame({ width: 1920, height: 1080 });
    const kept = [await view(make(), 1), (await view(make(), 1)).buffer.transfer()];
    for (let i = 0; i < 4; i++) await new Promise((resolve) => setTimeout(resolve, 0, gc()));
    let most = 0;
    for (let i = 0; i < 200; i++) {
      using frame = make();
      (await view(frame, 2)).buffer.transfer();
      most = Math.max(most, undisposedCount());
    }
    console.log(JSON.stringify([kept[0][0], new Uint8Array(kept[1])[0], most]));`,
  );
  const { code, stdout, stderr } =
    await airchain`deno run -A --no-lock --config ${ROOT}deno.json --v8-flags=--expose-gc ${
      file("drop.ts")
    }`;
  equal(code, 0, stderr);
  const [first, second, most] = JSON.parse(stdout);
  deepEqual([first, second], [1, 1]);
  ok(most < 100, `${most} frames were held at once`);
});
