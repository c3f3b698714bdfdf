// Numbered clips in many containers, and ways to spoil them.
import { Buffer } from "node:buffer";
import { makeNumbered } from "../support/numbered.ts";
import { ffmpeg, run, scratch, words } from "../support/programs.ts";

export const [RATE, FRAMES, GROUP] = [25, 100, 20];

export const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());

const H264 = words`-c:v libx264 -bf 2 -sc_threshold 0 -x264-params repeat-headers=1`;
const MPEG2 = words`-c:v mpeg2video -bf 2 -q:v 2 -sc_threshold 1000000000`;
const CODECS = {
  mp4: words`${H264} -c:a aac -movflags faststart`,
  mkv: words`${H264} -c:a pcm_s16le -cluster_time_limit 400`,
  ts: words`${H264} -c:a mp2 -pes_payload_size 0`,
  // Padded, since only the first picture that starts in a pack has a timestamp.
  mpg:
    words`-c:v mpeg2video -bf 2 -sc_threshold 1000000000 -b:v 1M -minrate 1M -maxrate 1M -bufsize 100k -c:a mp2`,
  mxf: words`${MPEG2} -c:a pcm_s16le`,
  avi: words`-c:v mpeg4 -q:v 2 -sc_threshold 1000000000 -c:a pcm_s16le`,
  flv: words`${H264} -c:a aac`,
  webm: words`-c:v libvpx-vp9 -deadline realtime -c:a libvorbis -cluster_time_limit 400`,
  ogv: words`-c:v libtheora -q:v 8 -c:a libvorbis -page_duration 100000`,
};
export const CONTAINERS = Object.keys(CODECS);

let made = 0;
const fresh = (type) => files(`${made++}.${type}`);
const kept = new Map();

/** A sound clip, with a key frame every `GROUP` frames. */
export function whole(type, options = [], rate = RATE) {
  const key = [type, ...options, rate].join();
  if (kept.has(key)) return kept.get(key);
  const all = words`${CODECS[type]} -g ${GROUP} ${options}`;
  kept.set(key, makeNumbered(fresh(type), { rate: [rate], frames: FRAMES, options: all }));
  return kept.get(key);
}

/** A copy of a file with other bytes. */
export async function edited(path, edit) {
  const [bytes, copy] = [Buffer.from(await Deno.readFile(path)), fresh(path.split(".").at(-1))];
  await Deno.writeFile(copy, await edit(bytes) ?? bytes);
  return copy;
}

/** A copy of a file's packets, by ffmpeg. */
export async function copied(path, options, type = path.split(".").at(-1)) {
  const copy = fresh(type);
  await ffmpeg`-i ${path} -c copy ${options} ${copy}`;
  return copy;
}

export const joined = (first, second) =>
  edited(first, async (bytes) => Buffer.concat([bytes, await Deno.readFile(second)]));

/** Where in the file a frame's packet is, or the next one whose place is known. */
export async function placeOf(path, frame) {
  const { stdout } = await run(
    "ffprobe",
    words`-v error -of json -select_streams v -show_entries packet=pos ${path}`,
  );
  return Number(JSON.parse(stdout).packets.slice(frame).find(({ pos }) => pos).pos);
}

export const truncated = async (path, frame) => {
  const place = await placeOf(path, frame);
  return edited(path, (bytes) => bytes.subarray(0, place + 20));
};

/** Noise over the packets of both streams, from 1.8 to 2 s. The container stays sound. */
export async function withBadPackets(path) {
  if (/\.(mxf|mpg)$/.test(path)) {
    // Their muxers read the pictures, so the noise goes in afterwards.
    const place = await placeOf(path, 45);
    return edited(path, (bytes) => {
      const slice = bytes.indexOf("00000101", place, "hex");
      bytes.fill(0xa5, slice + 4, slice + 24);
    });
  }
  const noise = "noise=amount=3*between(pts*tb-startpts*tb\\,1.8\\,2)";
  return copied(path, ["-bsf", noise, "-movflags", "faststart"]);
}

/** Zeros over all that lies between two frames, the container's own structure too. */
export async function withHole(path, from, to) {
  const [start, end] = [await placeOf(path, from), await placeOf(path, to)];
  return edited(path, (bytes) => bytes.fill(0, start + 7, Math.max(end, start + 200)));
}

/** Without the first pictures. The sound stays whole. */
export const withoutKeyFrame = (path) =>
  copied(path, ["-copyinkf", "-bsf:v", "noise=drop=lt(n\\,4)"]);

/** Both streams' timestamps move on by `seconds` from frame 60. */
export const withGap = (path, seconds) =>
  copied(path, [
    "-bsf",
    `setts=${
      ["pts", "dts"].map((name) =>
        `${name}=${name.toUpperCase()}+gte((PTS-STARTPTS)*TB\\,2.39)*${seconds}/TB`
      ).join(":")
    }`,
  ]);

/** Moves the timestamps of an FLV file's tags by what `shift` gives for each, in milliseconds. */
const withFlvTimes = (path, shift) =>
  edited(path, (bytes) => {
    for (let at = 13; at < bytes.length; at += 15 + bytes.readUIntBE(at + 1, 3)) {
      const time = bytes.readUIntBE(at + 4, 3);
      bytes.writeUIntBE(time + shift(time, bytes[at] === 9 ? "video" : "audio"), at + 4, 3);
    }
  });

/** The same for the clusters of a Matroska file, after the first. */
const withClusterTimes = (path, shift) =>
  edited(path, (bytes) => {
    for (let at = 0; (at = bytes.indexOf("1f43b675", at + 1, "hex")) > 0;) {
      const field = bytes.indexOf("e782", at + 5, "hex") + 2;
      if (field < at || field > at + 18) continue;
      bytes.writeUInt16BE(bytes.readUInt16BE(field) + shift(bytes.readUInt16BE(field)), field);
    }
  });

/** ffmpeg won't write timestamps that go back, so they are changed in the file. */
export const withTimes = (path, shift) =>
  (path.endsWith(".flv") ? withFlvTimes : withClusterTimes)(path, shift);

/** A clip whose pictures are twice the size from frame 60 on. */
export async function resized(type) {
  const [list, path] = [fresh("txt"), fresh(type)];
  const parts = [fresh("nut"), fresh("nut")];
  const filters = ["trim=end_frame=60", "trim=start_frame=60,setpts=PTS-STARTPTS,scale=320:180"];
  for (const [i, part] of parts.entries()) {
    await ffmpeg`-i ${await whole("mp4")} -an -vf ${filters[i]} ${
      CODECS[type]
    } -bf 0 -flags -global_header -bsf:v dump_extra ${part}`;
  }
  await Deno.writeTextFile(list, `file ${parts[0]}\nduration 2.4\nfile ${parts[1]}\n`);
  await ffmpeg`-f concat -safe 0 -i ${list} -i ${await whole("mkv")} -map 0:v -map 1:a ${
    CODECS[type]
  } -c:v copy ${path}`;
  return path;
}
