/** What the soak plays: clips whose pictures and samples each hold their own number. */
import type { VideoFrame } from "airchain";
import type { PlaylistItem } from "airchain/playout";
import { execute } from "../processes.ts";

/** The smallest mode, and one whose frames don't hold a whole number of samples. */
export const MODE = "ntsc-widescreen";
export const RATE = 30000 / 1001;
const BITS = 10;
const CLIP_FRAMES = 2 ** BITS;

/** The clips are shown at their own size, which keeps the cost of a frame down. */
export const WINDOW = { x: 240, y: 189, width: 160, height: 108 };

/** A file's name and its picture's codec. */
const CLIPS = [
  ["a.mkv", "mpeg1video"],
  ["b.mkv", "mpeg2video -bf 2"],
  ["c.mp4", "libx264"],
] as const;
/** Lossless, so that each sample keeps its number. */
const SOUND = "-c:a flac -sample_fmt s32 -frame_size 16384 -strict experimental";

/** Each item's clip, first frame and length. No length is a multiple of the sound's five frames. */
const ITEMS = [[0, 0, 1001], [1, 7, 898], [2, 113, 252], [2, 501, 13], [0, 0, 1024], [1, 24, 999]];

/** The clip and the frame in it, for each frame of one round of the list. */
export const ROUND: readonly { clip: number; number: number; first: boolean }[] = ITEMS.flatMap((
  [clip, from, length],
) => Array.from({ length }, (_, i) => ({ clip, number: from + i, first: i === 0 })));

/** The first sample of a frame. */
export const sampleAt = (frame: number): number => Math.round(frame * 8008 / 5);

/** The left channel counts samples, and the right one says which clip this is. */
export async function makeItems(folder: string): Promise<PlaylistItem[]> {
  for (const [index, [name, codec]] of CLIPS.entries()) {
    const bits = `geq=lum='16+219*mod(floor(N/pow(2,X)),2)':cb=128:cr=128`;
    const size = `scale=${WINDOW.width}:${WINDOW.height}:flags=neighbor`;
    const inputs = [
      `color=s=${BITS}x2:r=30000/1001,${bits},${size},setdar=16/9`,
      `aevalsrc=n/pow(2\\,23)|${index}/pow(2\\,23):s=48000`,
    ];
    await execute([
      "ffmpeg",
      ...inputs.flatMap((input) => ["-f", "lavfi", "-i", input]),
      ...`-t ${CLIP_FRAMES / RATE} -c:v ${codec} ${SOUND}`.split(" "),
      `${folder}/${name}`,
    ]);
  }
  return ITEMS.map(([clip, from, length], index) => ({
    source: `${folder}/${CLIPS[clip][0]}`,
    in: from / RATE,
    duration: length / RATE,
    graphics: index === 0 ? [{ title: `Item ${index + 1}`, subtitle: CLIPS[clip][0] }] : [],
  }));
}

const numberFrom = (bitAt: (x: number) => number): number =>
  Array.from({ length: BITS }, (_, bit) => bitAt((bit + 0.5) * WINDOW.width / BITS) << bit)
    .reduce((a, b) => a | b);

/** The number in a channel's frame, read from its lowest layer so that nothing is rendered twice. */
export function numberInLayers({ layers }: VideoFrame): number {
  const [{ data }] = layers[0].picture.view();
  return numberFrom((x) => data[x] >> 7);
}

/** The number in a captured frame. */
export async function numberOnWire(frame: VideoFrame): Promise<number> {
  const [{ data, stride }] = await frame.read();
  const row = (frame.height >> 1) * stride;
  // In v210, six pixels take 16 bytes, and the top bit of the first one's luma is bit 19.
  return numberFrom((x) => data[row + 16 * Math.floor((WINDOW.x + x) / 6) + 2] >> 3 & 1);
}
