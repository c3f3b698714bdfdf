// Prints the bytes of a clip's first frame.
//   first-frame.ts CLIP
import { clip, pipeline } from "airchain";

for await (using frame of pipeline(clip(Deno.args[0]))) {
  await new Blob([await frame.bytes() as Uint8Array<ArrayBuffer>]).stream().pipeTo(
    Deno.stdout.writable,
  );
  break;
}
