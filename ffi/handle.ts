/** Ownership of native objects: counted, freed once, and never while a call is using them. */
import { AirchainError } from "../core/errors.ts";

/** What a handle owns. */
export interface Ownership {
  /** For messages, as in `"picture"`. */
  readonly what: string;
  /** Frees the object. It must not refer to the handle, or a leaked handle is never collected. */
  readonly free: (pointer: Deno.PointerObject) => void;
  /** The memory that it holds, if that is large. */
  readonly bytes?: number;
  /** Scripts needn't dispose it (an image, a canvas), so collecting it gives no warning. */
  readonly collectable?: boolean;
}

interface Owned extends Required<Ownership> {
  readonly pointer: Deno.PointerObject;
}

// The collector can't see native memory, so it wouldn't hurry to find leaked frames. Past this
// much, each handle also holds an untouched ArrayBuffer of its size, which the collector does count.
const BALLAST_FROM = 512 * 2 ** 20;

const live = { count: 0, bytes: 0 };
const warned = new Set<string>();

function release(owned: Owned): void {
  if (!owned.collectable) live.count--;
  live.bytes -= owned.bytes;
  owned.free(owned.pointer);
}

const leaks = new FinalizationRegistry<Owned>((owned) => {
  release(owned);
  if (owned.collectable || warned.has(owned.what)) return;
  warned.add(owned.what);
  console.warn(
    `airchain: a ${owned.what} was never disposed. Take each frame that you don't yield with "using".`,
  );
});

/** How many native objects are waiting to be disposed. Tests use it to find leaks. */
export function liveHandles(): number {
  return live.count;
}

/** A counted reference to a native object. It starts at one, and each disposal takes one away. */
export class Handle implements Disposable {
  readonly #owned: Owned;
  #references = 1;
  #closing = false;
  #ballast: ArrayBuffer | undefined;

  constructor(pointer: Deno.PointerValue, ownership: Ownership) {
    if (pointer === null) throw new AirchainError("native", `no ${ownership.what} was made`);
    const { what, free, bytes = 0, collectable = false } = ownership;
    this.#owned = { what, free, bytes, collectable, pointer };
    if (!collectable) live.count++;
    live.bytes += bytes;
    if (bytes > 0 && live.bytes > BALLAST_FROM) this.#ballast = new ArrayBuffer(bytes);
    leaks.register(this, this.#owned, this);
  }

  /** The object, for a call that returns at once. Throws after the last disposal. */
  get pointer(): Deno.PointerObject {
    if (this.#references === 0 || this.#closing) {
      throw new AirchainError("usage", `this ${this.#owned.what} was used after its disposal.`);
    }
    return this.#owned.pointer;
  }

  /** Whether anyone else holds a reference. */
  get shared(): boolean {
    return this.#references > 1;
  }

  /** Adds a reference, which the caller disposes. */
  retain(): this {
    void this.pointer;
    this.#references++;
    return this;
  }

  /** Makes a slow call, and keeps the object alive until it ends. */
  async use<T>(call: (pointer: Deno.PointerObject) => Promise<T>): Promise<T> {
    using held = this.retain();
    return await call(held.pointer);
  }

  /** Makes the slow call that shuts the object down. Every other use throws from now on. */
  close(call: (pointer: Deno.PointerObject) => Promise<void>): Promise<void> {
    return this.use((pointer) => {
      this.#closing = true;
      return call(pointer);
    });
  }

  [Symbol.dispose](): void {
    if (this.#references === 0 || --this.#references > 0) return;
    leaks.unregister(this);
    this.#ballast?.transfer(0);
    release(this.#owned);
  }
}
