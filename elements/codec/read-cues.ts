import { pipeline } from "../../core/chain.ts";
import { AirchainError } from "../../core/errors.ts";
import type { Time } from "../../core/time.ts";
import { type Cue, RAW_TEXT } from "../../media/cue.ts";
import { uriDecodeBin } from "./decodebin.ts";

/** Every subtitle in a file: SubRip, WebVTT, ASS, or a container that holds them. */
export async function readCues(
  uri: string,
  signal: AbortSignal,
): Promise<{ start: Time; end: Time; text: string }[]> {
  const reader = pipeline<Cue>(uriDecodeBin({ uri }));
  const faults: string[] = [];
  reader.bus.listen((message) => message.type === "warning" && faults.push(message.text));
  const cues = [];
  for await (using cue of reader.read({ caps: RAW_TEXT, signal })) {
    cues.push({ start: cue.time, end: cue.time + cue.duration, text: cue.text });
  }
  if (faults.length === 0) return cues;
  throw new AirchainError("media", `can't read the subtitles in "${uri}": ${faults[0]}`);
}
