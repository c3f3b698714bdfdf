// Frames, chunks, packets, images and canvases, disposed at every wrong moment.
import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import {
  AudioChunk,
  ByteChunk,
  Canvas,
  launch,
  loadImage,
  overlay,
  pipeline,
  probe,
  VideoFrame,
} from "airchain";
import { aacEnc, memoryStream } from "airchain/elements";
import { loadFont, NineSlice, SpriteBatch, unloadFont } from "airchain/graphics";
import { collect, test } from "../support/pipelines.ts";
import { SAMPLES } from "../support/programs.ts";
import { dispose, useEverything } from "./support.ts";

async function firstOf(line) {
  for await (const buffer of launch(line)) return buffer;
}

const BUFFERS = {
  "a blank frame": () => new VideoFrame({ width: 1280, height: 720, format: "v210" }),
  "a frame that FFmpeg converts": () => new VideoFrame({ width: 640, height: 360, format: "NV12" }),
  "a decoded frame": () => firstOf("videotestsrc ! jpegenc ! jpegdec"),
  "a packet": () => firstOf("videotestsrc ! jpegenc"),
  "a chunk of sound": () =>
    new AudioChunk({ rate: 48000, channels: 1, samples: new Float32Array(9) }),
  "a chunk of bytes": () => new ByteChunk(new Uint8Array(9)),
};
const SOURCES = ["core/buffer.ts", "media/video-frame.ts", "media/packet.ts"];
const CALLS = { place: [0n, 1n], remake: [true] };

for (const [what, make] of Object.entries(BUFFERS)) {
  test(`disposing ${what} again takes nothing from its clone, and further use throws`, async () => {
    const buffer = await make();
    const bytes = await buffer.bytes();
    using clone = buffer.clone();
    for (let i = 0; i < 3; i++) dispose(buffer);
    for (
      const use of ["bytes", "clone", "move", "read", "write"].filter((name) => name in buffer)
    ) {
      await rejects(async () => await buffer[use](), /used after it was disposed/);
    }
    await useEverything(buffer, SOURCES, CALLS);
    deepEqual(await clone.bytes(), bytes);
  });

  test(`${what} can be disposed or handed on while it is being read`, async () => {
    for (const end of [dispose, (buffer) => dispose(buffer.move())]) {
      const buffer = await make();
      const uses = ["bytes", "read", "write", "read"].map((use) => buffer[use]?.());
      end(buffer);
      for (const { value, reason } of await Promise.allSettled(uses)) {
        if (reason) match(reason.message, /used after it was/);
        else ok(!Array.isArray(value), "a dead frame gave views");
      }
    }
  });
}

test("reads and writes that overlap give views of the frame's own pixels, or empty ones", async () => {
  for (const shared of [false, true]) {
    using frame = new VideoFrame({ width: 64, height: 64 });
    if (shared) await frame.read();
    using _clone = shared ? frame.clone() : undefined;
    const views = await Promise.all([frame.read(), frame.write(), frame.read(), frame.write()]);
    const live = views.map(([{ data }]) => data).filter((data) => data.length > 0);
    live.at(-1)[0] = 7;
    deepEqual(new Set(live.map((data) => data[0])), new Set([7]));
    equal((await frame.bytes())[0], 7);
  }
});

Deno.test("sound that is not floats is refused, since native code would read past its end", () => {
  const audio = { channels: 2, samples: new Int16Array(1920) };
  throws(() => new VideoFrame({ width: 2, height: 2, audio }), /are a Float32Array/);
  throws(() => new VideoFrame({ width: 2, height: 2 }).audio = audio, /are a Float32Array/);
});

test("samples that a script takes back while they are being encoded stay valid", async () => {
  function* chunks() {
    for (let i = 0; i < 20; i++) {
      const samples = new Float32Array(48000).fill(0.25);
      setTimeout(() => samples.buffer.transfer(0));
      yield new AudioChunk({ rate: 48000, channels: 1, samples, time: BigInt(i) * 705_600_000n });
    }
  }
  ok((await collect(pipeline(ReadableStream.from(chunks()), aacEnc()))).length > 0);
});

test("a script's own byte stream may keep, and later fill, what it was given to read into", async () => {
  const file = memoryStream(await Deno.readFile(`${SAMPLES}/audio1/debian.ogg`), "a.ogg");
  const kept = [];
  const stream = {
    name: file.name,
    seekable: true,
    get position() {
      return file.position;
    },
    size: () => file.size(),
    seek: (position) => file.seek(position),
    read: (into) => (kept.push(into), file.read(into)),
  };
  equal((await probe(stream)).streams[0].codec, "vorbis");
  // Native memory would have been detached, and could have been transferred before that.
  ok(kept.length > 1 && kept.every((bytes) => bytes.fill(1).length > 0));
});

const red = () => {
  const canvas = new Canvas(256, 256);
  Object.assign(canvas.getContext("2d"), { fillStyle: "red" }).fillRect(0, 0, 256, 256);
  return canvas;
};
const pixelOf = (ctx) => [...ctx.getImageData(8, 8, 1, 1).data];

const USES = {
  drawImage: (ctx, image) => ctx.drawImage(image, 0, 0),
  pattern: (ctx, image) => {
    ctx.fillStyle = ctx.createPattern(image, "repeat");
    return () => ctx.fillRect(0, 0, 16, 16);
  },
  mask: (ctx, image) => {
    ctx.mask(image, 0, 0, 16, 16);
    return () => Object.assign(ctx, { fillStyle: "red" }).fillRect(0, 0, 16, 16);
  },
  sprites: (ctx, image) => {
    const batch = new SpriteBatch(image);
    batch.add({ x: 0, y: 0 });
    batch.draw(ctx);
  },
  nineSlice: (ctx, image) => new NineSlice(image, { slice: 4 }).draw(ctx, 0, 0, 16, 16),
};

test("what was drawn from an image or a canvas outlives it, however often it is disposed", async () => {
  for (const [name, use] of Object.entries(USES)) {
    for (const source of [red(), await loadImage(await red().toPng())]) {
      const ctx = new Canvas(16, 16).getContext("2d");
      const later = use(ctx, source);
      for (let i = 0; i < 3; i++) dispose(source);
      new Canvas(256, 256).getContext("2d").getImageData(0, 0, 1, 1); // would clear a freed block
      later?.();
      deepEqual(pixelOf(ctx), [255, 0, 0, 255], name);
      if ("close" in source) throws(() => use(ctx, source), /drawn after it was closed/, name);
    }
  }
});

test("a canvas can be disposed, resized or drawn on while its PNG is being made", async () => {
  const ends = [
    dispose,
    (canvas) => canvas.width = 9,
    (c) => pixelOf((c.getContext("2d").clearRect(0, 0, 99, 99), c.getContext("2d"))),
  ];
  for (const end of ends) {
    const canvas = red();
    const file = canvas.toPng();
    end(canvas);
    const ctx = new Canvas(16, 16).getContext("2d");
    ctx.drawImage(await loadImage(await file), 0, 0);
    deepEqual(pixelOf(ctx), [255, 0, 0, 255]);
  }
});

test("a file's bytes can be taken back while they are being decoded", async () => {
  const file = await red().toPng();
  const loading = loadImage(file);
  file.buffer.transfer(0);
  equal((await loading).width, 256);
});

test("an overlay's canvas, image and font can go while it is being painted", async () => {
  const font = await Deno.readFile("/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf");
  const draw = async (ctx) => {
    await loadFont("Going", font);
    const image = await loadImage(await red().toPng());
    ctx.drawImage(image, 0, 0);
    ctx.font = "40px Going";
    ctx.fillText(`${Math.random()}`, 0, 100);
    setTimeout(() => {
      [image, ctx.canvas].forEach(dispose);
      unloadFont("Going");
    });
  };
  const frames = [1, 2, 3].map(() => new VideoFrame({ width: 320, height: 240, format: "RGBA" }));
  const firstPixel = async (frame) => [...(await frame.bytes()).subarray(0, 4)];
  const seen = await collect(pipeline(ReadableStream.from(frames), overlay(draw)), firstPixel);
  equal(seen.length, 3);
  deepEqual(seen[0], [255, 0, 0, 255]);
});
