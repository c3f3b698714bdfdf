import type { ByteStream } from "../../../core/byte-stream.ts";
import { unlessAborted } from "../../../core/condition.ts";
import { BaseStream } from "./base.ts";

class PieceStream extends BaseStream {
  readonly #pieces: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();
  /** A read that was aborted leaves its piece for the next. */
  #coming: Promise<IteratorResult<Uint8Array>> | undefined;

  constructor(name: string, pieces: AsyncIterator<Uint8Array>) {
    super(name, false);
    this.#pieces = pieces;
  }

  override async read(into: Uint8Array, signal?: AbortSignal): Promise<number> {
    while (this.#rest.length === 0) {
      const { done, value } = await unlessAborted(this.#coming ??= this.#pieces.next(), signal);
      if (done) return 0;
      [this.#rest, this.#coming] = [value, undefined];
    }
    const part = this.#rest.subarray(0, into.length);
    into.set(part);
    this.#rest = this.#rest.subarray(part.length);
    this.position += part.length;
    return part.length;
  }

  override [Symbol.asyncDispose](): Promise<void> {
    // A generator that is waiting would hold this up for as long as it waits.
    this.#pieces.return?.().catch(() => {});
    return Promise.resolve();
  }
}

class WritingStream extends BaseStream {
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  #closing: Promise<void> | undefined;

  constructor(name: string, writable: WritableStream<Uint8Array>) {
    super(name, false);
    this.#writer = writable.getWriter();
  }

  override read(): Promise<number> {
    return Promise.reject(this.unable("be read"));
  }

  override async write(bytes: Uint8Array): Promise<void> {
    await this.#writer.write(bytes);
    this.position += bytes.length;
  }

  override [Symbol.asyncDispose](): Promise<void> {
    return this.#closing ??= this.#writer.close();
  }
}

/** A stream, without random access, over a web stream or any async iterable of bytes. */
export function webStream(
  source: AsyncIterable<Uint8Array> | WritableStream<Uint8Array>,
  name = "stream",
): ByteStream {
  if (source instanceof WritableStream) return new WritingStream(name, source);
  if (!(source instanceof ReadableStream)) {
    return new PieceStream(name, source[Symbol.asyncIterator]());
  }
  // A reader, unlike an iterator, can be cancelled while a read is waiting.
  const reader = source.getReader();
  return new PieceStream(name, {
    next: () => reader.read() as Promise<IteratorResult<Uint8Array>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  });
}
