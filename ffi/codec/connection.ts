/** Network streams through FFmpeg's protocols. Native code is outside Deno's permissions: check first. */
import { Handle } from "../handle.ts";
import { codec } from "./library.ts";

export class Connection implements AsyncDisposable {
  readonly #handle = new Handle(codec().connectionNew(), {
    what: "connection",
    free: codec().connectionFree,
  });
  #call: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  /** `protocols` lists all that FFmpeg may use for it. An abort, here or later, breaks it for good. */
  open(
    url: string,
    protocols: string,
    role: "input" | "output",
    signal?: AbortSignal,
  ): Promise<void> {
    return this.#run(
      (self) => codec().connectionOpen(self, url, protocols, role === "output"),
      signal,
    );
  }

  read(into: Uint8Array, signal?: AbortSignal): Promise<number> {
    return this.#run((self) => codec().connectionRead(self, into, into.length), signal);
  }

  write(bytes: Uint8Array, signal?: AbortSignal): Promise<void> {
    return this.#run((self) => codec().connectionWrite(self, bytes, bytes.length), signal);
  }

  async #run<T>(call: (self: Deno.PointerObject) => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    using held = this.#handle.retain();
    const interrupt = (): void => codec().connectionInterrupt(held.pointer);
    signal?.addEventListener("abort", interrupt);
    try {
      return await (this.#call = call(held.pointer));
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#closing ??= (async () => {
      using handle = this.#handle;
      await this.#call.catch(() => {});
      await codec().connectionClose(handle.pointer);
    })();
  }
}
