import type { ByteStream } from "../../../core/byte-stream.ts";
import { Condition } from "../../../core/condition.ts";
import { BaseStream, piecesOf } from "./base.ts";

export interface ReadAheadOptions {
  /** How many bytes to hold at most. */
  readonly most: number;
  /** How many to gather after running dry. */
  readonly enough: number;
  report(percent: number): void;
}

/** One unbroken reading of the source. */
interface Fill {
  readonly stop: AbortController;
  readonly pieces: Uint8Array[];
  /** The position of the first piece. */
  start: number;
  held: number;
  ended?: { failure?: unknown };
  done?: Promise<void>;
}

/** A stream that reads another ahead of its own reader. The other stays its owner's. */
export class ReadAhead extends BaseStream {
  readonly #source: ByteStream;
  readonly #options: ReadAheadOptions;
  readonly #changed = new Condition();
  #fill: Fill | undefined;

  constructor(source: ByteStream, options: ReadAheadOptions) {
    super(source.name, source.seekable);
    this.#source = source;
    this.#options = options;
  }

  override size(): Promise<number | undefined> {
    return this.#source.size();
  }

  override async read(into: Uint8Array, signal?: AbortSignal): Promise<number> {
    let fill = this.#fill;
    if (!fill || this.position < fill.start || this.position > fill.start + fill.held) {
      fill = await this.#restart();
    }
    this.#take(fill, this.position - fill.start);
    if (fill.held === 0 && !fill.ended) await this.#gather(fill, signal);
    if (fill.held === 0 && fill.ended?.failure) throw fill.ended.failure;
    const count = this.#take(fill, into.length, into);
    this.position += count;
    return count;
  }

  #take(fill: Fill, wanted: number, into?: Uint8Array): number {
    let count = 0;
    while (count < wanted && fill.pieces.length > 0) {
      const part = fill.pieces[0].subarray(0, wanted - count);
      into?.set(part, count);
      count += part.length;
      if (part.length === fill.pieces[0].length) fill.pieces.shift();
      else fill.pieces[0] = fill.pieces[0].subarray(part.length);
    }
    fill.start += count;
    fill.held -= count;
    this.#changed.notify();
    return count;
  }

  async #gather(fill: Fill, signal?: AbortSignal): Promise<void> {
    let reported = -1;
    await this.#changed.until(() => {
      const percent = fill.ended
        ? 100
        : Math.min(100, Math.floor(100 * fill.held / Math.max(1, this.#options.enough)));
      if (percent !== reported) this.#options.report(reported = percent);
      return percent === 100;
    }, signal);
  }

  async #restart(): Promise<Fill> {
    await this[Symbol.asyncDispose]();
    const fill: Fill = this.#fill = {
      stop: new AbortController(),
      pieces: [],
      start: this.position,
      held: 0,
    };
    const { signal } = fill.stop;
    fill.done = (async () => {
      this.#source.seek(fill.start);
      for await (const piece of piecesOf(this.#source, 65536, signal)) {
        fill.pieces.push(piece);
        fill.held += piece.length;
        this.#changed.notify();
        await this.#changed.until(() => fill.held < this.#options.most, signal);
      }
    })().then(() => ({}), (failure) => ({ failure })).then((ended) => {
      fill.ended = ended;
      this.#changed.notify();
    });
    return fill;
  }

  override async [Symbol.asyncDispose](): Promise<void> {
    this.#fill?.stop.abort();
    await this.#fill?.done;
  }
}
