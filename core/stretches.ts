import type { MediaBuffer } from "./buffer.ts";

/** Buffers that belong together, and the first of them, which stays the stretch's to give. */
export interface Stretch<Buffer> extends AsyncIterable<Buffer> {
  /** For a look at its caps or segment, before reading. */
  readonly first: Buffer;
}

/**
 * Splits a stream where a buffer no longer belongs with the first of its stretch: by default,
 * where the caps change. It lets an element set up for one format, and drain before the next.
 */
export async function* stretches<Buffer extends MediaBuffer>(
  input: AsyncIterable<Buffer>,
  belongs: (first: Buffer, next: Buffer) => boolean = (a, b) => a.caps.equals(b.caps),
): AsyncIterable<Stretch<Buffer>> {
  const source = input[Symbol.asyncIterator]();
  let ahead: Buffer | undefined;
  try {
    for (ahead = (await source.next()).value; ahead;) {
      const first: Buffer = ahead;
      let over = false;
      const buffers = async function* (): AsyncGenerator<Buffer> {
        while (!over) {
          const buffer = ahead ?? (await source.next()).value;
          over = !buffer || (buffer !== first && !belongs(first, buffer));
          ahead = over ? buffer : undefined;
          if (!over) yield buffer;
        }
      };
      yield { first, [Symbol.asyncIterator]: buffers };
      for await (using _unread of buffers());
    }
  } finally {
    ahead?.[Symbol.dispose]();
    await source.return?.();
  }
}
