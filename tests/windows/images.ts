// WIC beside GdkPixbuf and ffmpeg.
import { deepEqual, ok, rejects } from "node:assert/strict";
import { Bitmap, withPixels } from "../../ffi/canvas/bitmap.ts";
import { ffmpeg } from "../support/programs.ts";
import { file, painter } from "./puppet.ts";

/** Odd sides, and an alpha that varies. */
const SOURCE = "testsrc=size=33x21,format=rgba,geq=r='r(X,Y)':g='g(X,Y)':b='b(X,Y)':a=255-7*X";
const encoded = async (codec, format) =>
  (await ffmpeg`-f lavfi -i ${SOURCE} -frames:v 1 -c:v ${codec} -pix_fmt ${format} -f image2pipe -`)
    .bytes;

const decode = (bytes) =>
  painter.ask("decode", file("lögo", bytes), file("pixels"), file("copie.png"));

async function agreesWithLinux(bytes, size, pixels) {
  using expected = await Bitmap.decode(bytes);
  deepEqual(size, [expected.width, expected.height]);
  const worst = withPixels(
    expected.picture,
    (all) => Math.max(...all.map((level, i) => Math.abs(level - pixels[i]))),
  );
  ok(worst <= 2, `a level differs by ${worst}`);
}

for (
  const [codec, format] of [["png", "rgba"], ["png", "rgba64be"], ["png", "pal8"], [
    "mjpeg",
    "yuvj444p",
  ], ["bmp", "bgr24"]]
) {
  Deno.test(`WIC decodes ${codec} in ${format}, writes it as PNG, and refuses it cut short`, async () => {
    const bytes = await encoded(codec, format);
    const size = await decode(bytes);
    await agreesWithLinux(bytes, size, file("pixels").read());
    await agreesWithLinux(file("copie.png").read(), size, file("pixels").read());
    await rejects(decode(bytes.subarray(0, -9)), /cut short/);
  });
}

Deno.test("a JPEG is turned in each of Exif's eight ways, in both byte orders", async () => {
  const jpeg = await encoded("mjpeg", "yuvj444p");
  for (let way = 1; way <= 8; way++) {
    const tiff = way % 2
      ? `4d4d002a0000000800010112000300000001000${way}0000`
      : `49492a0008000000010012010300010000000${way}000000`;
    const exif = Uint8Array.fromHex(`ffe10022457869660000${tiff}00000000`);
    const bytes = Uint8Array.of(0xff, 0xd8, ...exif, ...jpeg.subarray(2));
    await agreesWithLinux(bytes, await decode(bytes), file("pixels").read());
  }
});

Deno.test("a damaged image, and WebP with no decoder, are refused with the reason", async () => {
  await rejects(decode((await encoded("png", "rgba")).fill(7, 16, 60)), /it is damaged/);
  await rejects(decode(await encoded("libwebp", "bgra")), /needs Microsoft's WebP Image Extension/);
});
Deno.test.ignore(
  "skipped: decoding WebP, for Wine's windowscodecs, which has no decoder",
  () => {},
);
