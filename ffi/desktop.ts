/** A window and a sound card. */
import { symbols, WindowEventStruct } from "./generated/desktop.ts";
import { PictureStruct } from "./generated/picture.ts";
import { Handle } from "./handle.ts";
import { lazyLibrary } from "./library.ts";
import { familyPath } from "./location.ts";
import type { Picture } from "./picture.ts";

export const desktop = lazyLibrary(
  () => familyPath("desktop"),
  symbols,
  "SDL2 (Debian's libsdl2-dev)",
);

// In the order of `ac_window_action`.
const ACTIONS = [
  "closed",
  "damaged",
  "pointer-move",
  "pointer-down",
  "pointer-up",
  "key-down",
  "key-up",
] as const;

/** For `damaged`, `x` and `y` are the window's size. */
export type WindowEvent = Omit<WindowEventStruct, "action"> & { action: typeof ACTIONS[number] };

export class Window implements Disposable {
  readonly #handle: Handle;

  private constructor(pointer: Deno.PointerValue) {
    this.#handle = new Handle(pointer, { what: "window", free: desktop().windowFree });
  }

  /** Opens a window, or draws into the `foreign` one. Its first event gives its size. */
  static async open(title: string, width: number, height: number, foreign = 0n): Promise<Window> {
    return new Window(await desktop().windowOpen(title, width, height, foreign));
  }

  async show(picture: Picture, x: number, y: number): Promise<void> {
    using held = picture.retain();
    const described = PictureStruct.encode(held.describe());
    await this.#handle.use((self) => desktop().windowShow(self, described, x, y));
  }

  *events(): Iterable<WindowEvent> {
    const bytes = WindowEventStruct.allocate();
    while (desktop().windowTake(this.#handle.pointer, bytes)) {
      const event = WindowEventStruct.decode(bytes);
      yield { ...event, action: ACTIONS[event.action] };
    }
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}

export class Speaker implements Disposable {
  readonly #handle: Handle;

  private constructor(
    pointer: Deno.PointerValue,
    readonly rate: number,
    readonly channels: number,
  ) {
    this.#handle = new Handle(pointer, { what: "sound card", free: desktop().speakerFree });
  }

  static names(): string[] {
    const names = [];
    for (let name; (name = desktop().speakerName(names.length)) !== null;) names.push(name);
    return names;
  }

  /** It starts paused. An empty name is the system's default. */
  static async open(name: string, rate: number, channels: number): Promise<Speaker> {
    return new Speaker(await desktop().speakerOpen(name, rate, channels), rate, channels);
  }

  queue(samples: Float32Array): void {
    desktop().speakerQueue(this.#handle.pointer, samples, samples.length);
  }

  /** The samples of each channel that it has yet to play. */
  get waiting(): number {
    return desktop().speakerWaiting(this.#handle.pointer) / this.channels;
  }

  set paused(paused: boolean) {
    desktop().speakerPause(this.#handle.pointer, paused);
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}
