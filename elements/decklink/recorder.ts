/** Records what a virtual output puts on the wire. */
import type { Mode } from "../../broadcast/modes.ts";
import { timeOfIndex } from "../../core/fraction.ts";
import { pipeline } from "../../core/chain.ts";
import { CardFrame } from "../../ffi/decklink/frame.ts";
import { ringBell, until } from "../../ffi/decklink/library.ts";
import type { Panel } from "../../ffi/decklink/virtual.ts";
import type { Handle } from "../../ffi/handle.ts";
import type { VideoFrame } from "../../media/video-frame.ts";
import { fileOutput } from "../codec/file-output.ts";
import { toVideoFrame } from "./frames.ts";

export class Recorder {
  readonly #panel: Panel;
  readonly #done: Promise<void>;
  #finishing = false;

  /** It takes over `panel`. The file is opened only when a frame has aired. */
  constructor(
    panel: Panel,
    path: string,
    mode: Mode,
    channels: number,
    failed: (error: unknown) => void,
  ) {
    this.#panel = panel;
    panel.tap(true);
    this.#done = this.#record(path, mode, channels).finally(() => panel[Symbol.dispose]());
    this.#done.catch((error) => this.#finishing || failed(error));
  }

  /** Writes what has aired, and closes the file. Call it once the output has stopped. */
  finish(): Promise<void> {
    this.#finishing = true;
    ringBell();
    return this.#done;
  }

  async #next(): Promise<Handle | undefined> {
    const next = await until(() => this.#panel.takeTapped() ?? this.#finishing);
    return next === true ? undefined : next;
  }

  async #record(path: string, mode: Mode, channels: number): Promise<void> {
    let waiting = await this.#next();
    const next = (): Promise<Handle | undefined> => this.#next();
    async function* aired(): AsyncGenerator<VideoFrame> {
      const loans = { left: Infinity };
      for (let index = 0; waiting; index++, waiting = await next()) {
        using card = new CardFrame(waiting, loans);
        waiting = undefined;
        yield toVideoFrame(card, mode, { time: timeOfIndex(index, mode.rate) }, channels);
      }
    }
    try {
      if (waiting) await pipeline(aired, fileOutput(path)).run();
    } finally {
      waiting?.[Symbol.dispose]();
    }
  }
}
