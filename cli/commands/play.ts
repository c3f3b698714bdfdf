import type { Element } from "../../core/element.ts";
import { Pipeline } from "../../core/pipeline.ts";
import { addChain } from "../../core/stage.ts";
import { clip } from "../../elements/codec/clip.ts";
import { probe } from "../../elements/codec/probe.ts";
import { captionInput } from "../../elements/decklink/caption-input.ts";
import { decklinkOutput } from "../../elements/decklink/sink.ts";
import { sequence } from "../../elements/flow/sequence.ts";
import { schemeOf } from "../../core/registry.ts";
import type { VideoFrame } from "../../media/video-frame.ts";
import { goOnAir, summary } from "../air.ts";
import { command, usageError } from "../command.ts";
import { limit, parseDuration } from "../duration.ts";
import { note } from "../terminal.ts";

function source(media: string[], loop: boolean): Element<void, VideoFrame> {
  if (media.length === 1 && !loop) return clip(media[0]);
  return sequence({
    *sources() {
      do for (const location of media) yield clip(location); while (loop);
    },
  });
}

/** Recording over an input would destroy it while it plays. */
async function checkNotInput(record: string, inputs: string[]): Promise<void> {
  const identity = (path: string): Promise<string | undefined> =>
    Deno.stat(path).then(
      async ({ dev, ino }) => ino ? `${dev}:${ino}` : await Deno.realPath(path),
      () => undefined,
    );
  const target = await identity(record);
  if (target === undefined || !(await Promise.all(inputs.map(identity))).includes(target)) return;
  throw usageError(
    `--record would write over "${record}", which is being played. Choose another name.`,
  );
}

export default command({
  usage: "MEDIA... --device virtual:0 --mode 1080p50",
  operands: [1, Infinity],
  flags: {
    device: { value: "DEVICE", description: "decklink:N or virtual:N. Default: decklink:0." },
    mode: {
      value: "MODE",
      description: "As in 1080p50, 1080i59.94 or pal. Default: the nearest to the first clip.",
    },
    channels: {
      value: "N",
      description: "2, 8 or 16 channels of sound. Default: the fewest that hold the first clip's.",
    },
    overlay: {
      value: "IMAGE@X,Y",
      multiple: true,
      description: "Lay a picture over the video, with its top left at that pixel.",
    },
    title: { value: "TEXT", description: "Show a lower third." },
    captions: { value: "FILE", description: "Send closed captions from an .scc or .srt file." },
    loop: { description: "Start again at the end." },
    duration: { value: "SECONDS", description: "Stop after this long." },
    record: {
      value: "FILE",
      description: "Virtual card: record the wire, as v210 and PCM in a .mov, and else compressed.",
    },
    fast: { description: "Virtual card: play as fast as frames can be made." },
    json: { description: "Print the counts as one JSON object." },
  },
  async run(media, flags) {
    const { device, mode, record, fast, overlay: images = [], title } = flags;
    const length = flags.duration === undefined ? undefined : parseDuration(flags.duration);
    const channels = flags.channels === undefined
      ? undefined
      : (Number(flags.channels) || flags.channels) as 2;
    const output = decklinkOutput({ device, mode, record, fast, channels });
    if (record !== undefined) {
      await checkNotInput(record, [
        ...media,
        flags.captions ?? "",
        ...images.map((image) => image.replace(/@[^@]*$/, "")),
      ]);
    }
    // A mistake in a later name must show now, and not as a stop on air.
    for (const later of media.slice(1)) if (schemeOf(later) === "file") await probe(later);
    const graphics = images.length > 0 || title !== undefined
      ? [await (await import("../play-graphics.ts")).playGraphics(images, title)]
      : [];

    const air = new Pipeline();
    addChain(air, [
      source(media, flags.loop ?? false),
      ...length ? [limit(length)] : [],
      ...graphics,
      ...flags.captions === undefined ? [] : [captionInput(flags.captions)],
      output,
    ], true);
    const report = await goOnAir(air, output, () => air.duration);
    if (flags.json) console.log(JSON.stringify(report));
    else note(summary(report));
  },
});
