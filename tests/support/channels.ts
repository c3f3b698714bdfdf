// What tests of a channel share.
import { Channel } from "airchain/playout";
import { messages } from "./pipelines.ts";
import { numberOf } from "./numbered.ts";

/**
 * A fast channel, with a list of what `look` makes of each frame that airs, its sound's first
 * channel, and its messages.
 */
export function watchedChannel(options = {}, look = numberOf) {
  const channel = new Channel({ mode: "720p50", fast: true, ...options });
  const [seen, sound] = [[], []];
  channel.addOutput(async function watcher(frames) {
    for await (using frame of frames) {
      const { samples, channels } = frame.audio;
      sound.push(...samples.filter((_, i) => i % channels === 0));
      seen.push(await look(frame));
    }
  });
  const [warnings, log] = [messages(channel, "warning"), messages(channel, "as-run")];
  const aired = () => log.map(({ entry }) => `${entry.title} ${entry.status} ${entry.frames}`);
  return { channel, seen, sound, warnings, log, aired };
}

/** The numbers from `first` on. */
export const from = (first, length) => Array.from({ length }, (_, i) => first + i);
export const times = (value, length) => Array(length).fill(value);
