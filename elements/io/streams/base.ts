import type { ByteStream } from "../../../core/byte-stream.ts";
import { AirchainError } from "../../../core/errors.ts";

/** What all byte streams share. As it stands, a stream can only be read from start to end. */
export abstract class BaseStream implements ByteStream {
  readonly name: string;
  readonly seekable: boolean;
  position = 0;

  constructor(name: string, seekable: boolean) {
    this.name = name;
    this.seekable = seekable;
  }

  abstract read(into: Uint8Array, signal?: AbortSignal): Promise<number>;

  size(): Promise<number | undefined> {
    return Promise.resolve(undefined);
  }

  write(_bytes: Uint8Array): Promise<void> {
    return Promise.reject(this.unable("be written to"));
  }

  seek(position: number): void {
    if (!Number.isSafeInteger(position) || position < 0) throw this.unable(`seek to ${position}`);
    if (!this.seekable && position !== this.position) throw this.unable("seek");
    this.position = position;
  }

  async clone(): Promise<ByteStream> {
    const twin = this.seekable ? await this.twin() : undefined;
    if (!twin) throw this.unable("be cloned");
    twin.seek(this.position);
    return twin;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return Promise.resolve();
  }

  /** Another stream over the same bytes. */
  protected twin(): ByteStream | Promise<ByteStream> | undefined {
    return undefined;
  }

  protected unable(action: string): AirchainError {
    return new AirchainError("usage", `the stream "${this.name}" can't ${action}.`);
  }
}

/** Reads until `size` bytes have come, or the stream ends. */
export async function readUpTo(
  stream: ByteStream,
  size: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (let count = 1; filled < size && count > 0; filled += count) {
    count = await stream.read(bytes.subarray(filled), signal);
  }
  return bytes.subarray(0, filled);
}

/** The rest of a stream, in pieces of at most `size` as they come. */
export async function* piecesOf(
  stream: ByteStream,
  size: number,
  signal?: AbortSignal,
): AsyncIterable<Uint8Array> {
  for (;;) {
    const bytes = new Uint8Array(size);
    const count = await stream.read(bytes, signal);
    if (count === 0) return;
    yield count < size / 2 ? bytes.slice(0, count) : bytes.subarray(0, count);
  }
}
