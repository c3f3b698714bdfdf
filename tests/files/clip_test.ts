// clips.slow.ts has every fault in every container.
import { deepEqual, equal, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { clip, pipeline, probe } from "airchain";
import { capsFilter, memoryStream } from "airchain/elements";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { collect, count, messages, test } from "../support/pipelines.ts";
import { words } from "../support/programs.ts";
import { testClip } from "./clips.ts";
import { files } from "./spoil.ts";

testClip("jumps back by two seconds", "mkv");
testClip("is truncated", "ts");

test("a slide show's long steps are no jumps, with sound or without", async () => {
  for (const name of ["sound.mp4", "sound.mkv", "mute.mkv", "mute.mp4"]) {
    const options = words`-bf 2 ${name.startsWith("mute") ? "-an" : words`-c:a aac`}`;
    await makeNumbered(files(name), { rate: [1, 12], frames: 4, sampleRate: 8000, options });
    const player = pipeline(clip(files(name)), capsFilter({ caps: "video/x-raw,framerate=1/1" }));
    const warnings = messages(player, "warning");
    deepEqual(
      (await collect(player, numberOf)).slice(0, 48),
      count(48, (i) => Math.floor(i / 12)),
      name,
    );
    equal(warnings.map(({ text }) => text).join(), "", name);
  }
});

test("an HLS playlist with a byte-order mark is refused for that", async () => {
  for (const encoding of ["utf8", "utf16le"]) {
    const bytes = Buffer.from("\ufeff#EXTM3U\n#EXT-X-TARGETDURATION:1\n", encoding);
    await rejects(probe(memoryStream(bytes)), /byte-order mark/);
  }
});
