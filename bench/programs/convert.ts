// Converts one picture again and again, and writes the last result.
//   convert.ts FILE FROM TO FRAMES RESULT
import { pipeline, type PixelFormat } from "airchain";
import { capsFilter } from "airchain/elements";
import { readPicture, repeated } from "./raw.ts";

const [path, from, to, count, result] = Deno.args;
let left = Number(count);
const source = repeated({ pictures: [await readPicture(path, from as PixelFormat)], count: left });
for await (
  using frame of pipeline(
    source,
    capsFilter({ caps: `video/x-raw,format=${to},colorimetry=bt709` }),
  )
) {
  await frame.read();
  if (--left === 0) await Deno.writeFile(result, await frame.bytes());
}
