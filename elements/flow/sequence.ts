import { pipeline } from "../../core/chain.ts";
import { defineElement } from "../../core/define.ts";
import type { Element } from "../../core/element.ts";
import { AirchainError } from "../../core/errors.ts";
import type { Pipeline } from "../../core/pipeline.ts";
import { RAW_VIDEO } from "../../media/video-format.ts";
import type { VideoFrame } from "../../media/video-frame.ts";
import { oneAfterAnother } from "./concat.ts";

type Sources = () => Iterable<Element<void, VideoFrame>>;

/** One source in a pipeline of its own, which has been started so that its first frame is ready. */
class Item implements AsyncIterable<VideoFrame>, AsyncDisposable {
  readonly pipeline: Pipeline<VideoFrame>;
  readonly #frames: AsyncIterator<VideoFrame>;
  readonly #first: Promise<IteratorResult<VideoFrame>>;

  constructor(source: Element<void, VideoFrame>, owner: Element, signal: AbortSignal) {
    this.pipeline = pipeline(source);
    this.pipeline.bus.listen((message) => {
      if (["warning", "tags", "unknown-type"].includes(message.type)) owner.post(message);
    });
    this.#frames = this.pipeline.read({ caps: owner.output().allowed(RAW_VIDEO), signal })
      [Symbol.asyncIterator]();
    this.#first = this.#frames.next();
    this.#first.catch(() => {}); // its failure counts when its turn comes
  }

  async *[Symbol.asyncIterator](): AsyncIterator<VideoFrame> {
    for (let next = await this.#first; !next.done; next = await this.#frames.next()) {
      yield next.value;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.pipeline.stop();
    (await this.#first.catch(() => undefined))?.value?.[Symbol.dispose]();
    await this.#frames.return?.();
  }
}

export const sequence = defineElement({
  name: "sequence",
  description:
    "Plays sources one after another without a gap, opening each while the one before it plays.",
  kind: "source",
  options: {
    sources: {
      type: "custom",
      required: true,
      description:
        "A function that gives the sources, such as a generator of clips. It may never end.",
      parse(sources: Sources): Sources {
        if (typeof sources === "function") return sources;
        throw new TypeError("give a function.");
      },
    },
  },
  outputs: { src: RAW_VIDEO },
}, (self) => {
  let current: Item | undefined;
  async function* items(signal: AbortSignal): AsyncIterable<AsyncIterable<VideoFrame>> {
    const sources = self.options.sources()[Symbol.iterator]();
    const open = (): Item | undefined => {
      const { done, value } = sources.next();
      return done ? undefined : new Item(value, self, signal);
    };
    let next = open();
    try {
      while (next) {
        await using item = current = next;
        next = undefined;
        let played = false;
        yield async function* (): AsyncIterable<VideoFrame> {
          for await (const frame of item) {
            yield frame;
            // After the first frame, so that the start is quick and the output has chosen its format.
            if (!played) next = open();
            played = true;
          }
        }();
        if (!played) {
          throw new AirchainError(
            "media",
            `${item.pipeline.children[0].name} gave no frame: nothing in it can be decoded.`,
          );
        }
      }
    } finally {
      await next?.[Symbol.asyncDispose]();
    }
  }
  return {
    answers: { duration: () => current?.pipeline.duration, tags: () => current?.pipeline.tags },
    stream: (_: AsyncIterable<void>, { signal }) => oneAfterAnother(items(signal)),
  };
});
