// Prints the bytes of a clip's first frame.
//   first-frame.ts CLIP
import { clip, pipeline } from "airchain";

const output = Deno.stdout.writable.getWriter();
for await (using frame of pipeline(clip(Deno.args[0]))) {
  for (const { data } of await frame.read()) await output.write(data);
  break;
}
