import { deepEqual, equal, notEqual, ok, rejects, throws } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { loadImage } from "airchain";
import { Label, loadFont, unloadFont } from "airchain/graphics";
import { listOf, painted, replay } from "./lists.ts";
import { difference, drawn, pixelAt, pixelsOf, warningsOf } from "./support.ts";

const FONTS = "/usr/share/fonts/truetype/dejavu";

async function ffmpeg(input: Uint8Array, ...args: string[]) {
  const child = new Deno.Command("ffmpeg", {
    args: ["-v", "error", "-i", "-", ...args, "-"],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [, { success, stdout }] = await Promise.all([
    new Blob([input]).stream().pipeTo(child.stdin),
    child.output(),
  ]);
  ok(success);
  return stdout;
}

/** Odd sides, red on the left and blue on the right, with a translucent foot. */
const original = drawn(33, 21, (ctx) => {
  const gradient = ctx.createLinearGradient(0, 0, 33, 0);
  gradient.addColorStop(0, "red");
  gradient.addColorStop(1, "blue");
  ctx.fillStyle = gradient;
  ctx.fillRect(0, 0, 33, 16);
  ctx.globalAlpha = 0.4;
  ctx.fillRect(0, 16, 33, 5);
});

const ENCODERS = {
  "PNG": ["-c:v", "png"],
  "16-bit interlaced PNG": ["-c:v", "png", "-pix_fmt", "rgba64be", "-flags", "+ildct"],
  "JPEG": ["-c:v", "mjpeg", "-q:v", "1", "-pix_fmt", "yuvj444p"],
  "BMP": ["-c:v", "bmp", "-pix_fmt", "bgr24"],
  "WebP": ["-c:v", "libwebp", "-lossless", "1"],
};

const shownAs = (image) => drawn(image.width, image.height, (ctx) => ctx.drawImage(image, 0, 0));
const encoded = async (format) =>
  ffmpeg(await original.canvas.toPng(), ...ENCODERS[format], "-f", "image2pipe");
const rgbaOf = (file) => ffmpeg(file, "-f", "rawvideo", "-pix_fmt", "rgba");

Deno.test("ffmpeg reads a canvas's PNG as the pixels that were drawn", async () => {
  ok(difference(await rgbaOf(await original.canvas.toPng()), pixelsOf(original), 33).worst <= 0.5);
});

for (const format of Object.keys(ENCODERS)) {
  Deno.test(`${format} is decoded as ffmpeg decodes it, and is refused when cut short`, async () => {
    const file = await encoded(format);
    using image = await loadImage(file);
    deepEqual([image.width, image.height], [33, 21]);
    ok(difference(pixelsOf(shownAs(image)), await rgbaOf(file), 33).worst <= 2);
    for (const length of [13, 40, file.length >> 1, file.length - 9]) {
      await rejects(loadImage(file.subarray(0, length)), {
        code: "media",
        message: /cut short|damaged/,
      });
    }
  });
}

Deno.test("a JPEG is turned as its Exif data says", async () => {
  const file = await encoded("JPEG");
  // An APP1 segment whose one tag, Orientation, is 6: turn a quarter clockwise.
  const exif = Uint8Array.fromHex(
    "ffe100224578696600004d4d002a00000008000101120003000000010006000000000000",
  );
  using image = await loadImage(Uint8Array.of(0xff, 0xd8, ...exif, ...file.subarray(2)));
  deepEqual([image.width, image.height], [21, 33]);
  ok(pixelAt(shownAs(image), 15, 0)[0] > 240);
});

Deno.test("an image loads from a path, a URL, a buffer or image data", async () => {
  await using folder = await Deno.makeTempDir().then((path) => ({
    path,
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  }));
  const [file, path] = [await original.canvas.toPng(), `${folder.path}/lögo #1.jpg`];
  await Deno.writeFile(path, file);
  for (
    const source of [
      path,
      pathToFileURL(path),
      pathToFileURL(path).href,
      file.buffer,
      original.getImageData(0, 0, 33, 21),
    ]
  ) {
    deepEqual(pixelsOf(shownAs(await loadImage(source))), pixelsOf(original));
  }
  const refuses = (source, reason) =>
    rejects(
      loadImage(source),
      ({ message }) => message.includes(source) && reason.test(message) && !message.includes("\n"),
    );
  await refuses(`${folder.path}/none.png`, /no such file/);
  await refuses(folder.path, /folder/);
  await refuses("https://example.invalid/a.png", /Fetch it/);
  for (
    const [bytes, reason] of [[[], /empty/], [[1, 2, 3], /unknown/], [
      file.with(60, ~file[60]),
      /damaged/,
    ]]
  ) {
    await Deno.writeFile(path, Uint8Array.from(bytes));
    await refuses(path, reason);
  }
});

Deno.test("an image that is too large is refused by its size", async () => {
  const file = await ffmpeg(
    await original.canvas.toPng(),
    "-s",
    "20000x2",
    "-c:v",
    "png",
    "-f",
    "image2pipe",
  );
  await rejects(loadImage(file), /20000×2/);
});

Deno.test("closing an image keeps what was drawn, and refuses more", async () => {
  const image = await loadImage(await original.canvas.toPng());
  const ctx = shownAs(image);
  image.close();
  image.close();
  deepEqual(pixelsOf(ctx), pixelsOf(original));
  throws(() => ctx.drawImage(image, 0, 0), /closed/);
});

Deno.test("fonts load from files and bytes under an alias, and unload", async () => {
  const ctx = drawn(1, 1);
  const width = (font) => Object.assign(ctx, { font }).measureText("Minimum").width;
  const label = new Label("Minimum", { font: '20px "House Face"' });
  let substituted;
  equal(warningsOf(() => substituted = label.width).length, 1);
  await loadFont("House Face", `${FONTS}/DejaVuSerif.ttf`);
  await loadFont("House Face", await Deno.readFile(`${FONTS}/DejaVuSansMono.ttf`), { weight: 700 });
  equal(width('20px "House Face"'), width('20px "DejaVu Serif"'));
  equal(width('bold 20px "House Face"'), width('20px "DejaVu Sans Mono"'));
  equal(label.width, width('20px "DejaVu Serif"'));
  notEqual(label.width, substituted);
  unloadFont("House Face");
  equal(label.width, substituted);
});

Deno.test("a loaded font hides an installed one of the same name", async () => {
  const ctx = drawn(1, 1);
  const width = (font) => Object.assign(ctx, { font }).measureText("Minimum").width;
  await loadFont("Inter Display", `${FONTS}/DejaVuSerif.ttf`);
  equal(width('20px "Inter Display"'), width('20px "DejaVu Serif"'));
  unloadFont("Inter Display");
  notEqual(width('20px "Inter Display"'), width('20px "DejaVu Serif"'));
});

Deno.test("a file that is not a usable font is refused by name", async () => {
  const whole = await Deno.readFile(`${FONTS}/DejaVuSerif.ttf`);
  await rejects(loadFont("Bad", new URL(import.meta.url)), /files_test.ts": it is not a font/);
  await rejects(loadFont("Bad", whole.subarray(0, 200)), /damaged/);
  await rejects(loadFont("Bad", whole.subarray(0, whole.length - 5000)), /damaged/);
  await rejects(loadFont("Bad", new TextEncoder().encode("wOF2....")), /WOFF/);
  await rejects(loadFont("a,b", whole), /no comma/);
});

Deno.test("a saved display list brings its fonts with it", async () => {
  await loadFont("Saved Face", `${FONTS}/DejaVuSerif-Bold.ttf`);
  const list = listOf(
    drawn(
      100,
      40,
      (ctx) => Object.assign(ctx, { font: '30px "Saved Face"' }).fillText("Serif", 5, 30),
    ),
  );
  const file = list.save(100, 40);
  unloadFont("Saved Face");
  deepEqual(replay(file), painted((picture) => list.paint(picture), 100, 40));
  unloadFont("Saved Face");
});
