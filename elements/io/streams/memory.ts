import type { ByteStream } from "../../../core/byte-stream.ts";
import { BaseStream } from "./base.ts";

interface Store {
  bytes: Uint8Array;
  length: number;
}

class MemoryStream extends BaseStream {
  readonly #store: Store;

  constructor(store: Store) {
    super("memory", true);
    this.#store = store;
  }

  bytes(): Uint8Array {
    return this.#store.bytes.slice(0, this.#store.length);
  }

  override size(): Promise<number> {
    return Promise.resolve(this.#store.length);
  }

  override read(into: Uint8Array): Promise<number> {
    const { bytes, length } = this.#store;
    const part = bytes.subarray(this.position, Math.min(length, this.position + into.length));
    into.set(part);
    this.position += part.length;
    return Promise.resolve(part.length);
  }

  override write(bytes: Uint8Array): Promise<void> {
    const store = this.#store;
    const end = this.position + bytes.length;
    if (end > store.bytes.length) {
      const grown = new Uint8Array(Math.max(end, 2 * store.bytes.length));
      grown.set(store.bytes);
      store.bytes = grown;
    }
    store.bytes.set(bytes, this.position);
    store.length = Math.max(store.length, this.position = end);
    return Promise.resolve();
  }

  protected override twin(): ByteStream {
    return new MemoryStream(this.#store);
  }
}

/** A stream over memory, which grows as it is written. `bytes()` gives a copy of all that it has. */
export function memoryStream(
  bytes: Uint8Array = new Uint8Array(),
): ByteStream & { bytes(): Uint8Array } {
  return new MemoryStream({ bytes, length: bytes.length });
}
