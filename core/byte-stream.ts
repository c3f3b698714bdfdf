/** Bytes with a position: a file, memory, an HTTP resource or a web stream. */
export interface ByteStream extends AsyncDisposable {
  /** The path or URL, for messages and as a hint of the type. */
  readonly name: string;
  /** Whether `seek()` and `clone()` work. */
  readonly seekable: boolean;
  /** Where the next read or write happens. */
  readonly position: number;
  /** The length in bytes, if it is known. */
  size(): Promise<number | undefined>;
  /** Reads at least one byte and at most `into.length`, and gives the count. 0 is the end. */
  read(into: Uint8Array, signal?: AbortSignal): Promise<number>;
  /** Writes all of `bytes`. */
  write(bytes: Uint8Array): Promise<void>;
  /** Moves to a position from the start. */
  seek(position: number): void;
  /** Another stream over the same bytes, with a position of its own that starts as this one's. */
  clone(): Promise<ByteStream>;
}
