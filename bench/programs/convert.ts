// Converts one 1080p picture again and again, as every element does, and writes the last result.
//   convert.ts FILE FROM TO FRAMES RESULT
import { compose } from "../../ffi/compose.ts";
import type { PixelFormat } from "../../ffi/formats.ts";
import { Picture } from "../../ffi/picture.ts";

const [path, from, to, count, result] = Deno.args;
const allocate = (format: string): Picture =>
  Picture.allocate({ format: format as PixelFormat, width: 1920, height: 1080 });

using picture = allocate(from);
using target = allocate(to);
picture.view().reduce((bytes, { data }) => {
  data.set(bytes.subarray(0, data.length));
  return bytes.subarray(data.length);
}, await Deno.readFile(path));
for (let left = Number(count); left > 0; left--) await compose(target, [{ picture }]);
for (const [plane, { data }] of target.view().entries()) {
  await Deno.writeFile(result, data, { append: plane > 0 });
}
