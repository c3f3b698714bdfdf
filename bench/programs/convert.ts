// Converts one 1080p picture again and again, and writes the last result. HOW is "bare" to call the
// library as its peer is called, or "handed" to go through another thread, as an element does.
//   convert.ts FILE FROM TO FRAMES RESULT HOW
import { compose, describeLayers } from "../../ffi/compose.ts";
import type { PixelFormat } from "../../ffi/formats.ts";
import { StatusStruct } from "../../ffi/generated/base.ts";
import { PictureStruct } from "../../ffi/generated/picture.ts";
import { familyPath } from "../../ffi/location.ts";
import { Picture } from "../../ffi/picture.ts";

const [path, from, to, count, result, how] = Deno.args;
const allocate = (format: string): Picture =>
  Picture.allocate({ format: format as PixelFormat, width: 1920, height: 1080 });

using picture = allocate(from);
using target = allocate(to);
picture.view().reduce((bytes, { data }) => {
  data.set(bytes.subarray(0, data.length));
  return bytes.subarray(data.length);
}, await Deno.readFile(path));
const { ac_compose: bare } = Deno.dlopen(familyPath("pixels"), {
  ac_compose: { parameters: ["buffer", "buffer", "i32", "buffer"], result: "void" },
}).symbols;
const [into, layers, status] = [
  PictureStruct.encode(target.describe()),
  describeLayers([{ picture }], target.shape),
  StatusStruct.allocate(),
].map((bytes) => bytes.slice());
for (let left = Number(count); left > 0; left--) {
  if (how === "bare") bare(into, layers, 1, status);
  else await compose(target, [{ picture }]);
}
for (const [plane, { data }] of target.view().entries()) {
  await Deno.writeFile(result, data, { append: plane > 0 });
}
