/** The virtual card's library and its back panel. */
import { dirname } from "node:path";
import { AirchainError } from "../../core/errors.ts";
import { symbols, type VirtualCardCalls } from "../generated/virtual_card.ts";
import { Handle } from "../handle.ts";
import { lazyLibrary, systemPath } from "../library.ts";
import { builtPath } from "../location.ts";
import { frameHandle, shim } from "./library.ts";

/** The virtual card's driver. */
export function virtualDriverPath(): string {
  const names: Record<string, string> = {
    windows: "DeckLinkAPI.dll",
    darwin: "libDeckLinkAPI.dylib",
  };
  return builtPath(`virtual-card/${names[Deno.build.os] ?? "libDeckLinkAPI.so"}`);
}

/** The folder that other programs put on their library path. */
export function virtualDriverFolder(): string {
  if (!Deno.build.standalone) return dirname(virtualDriverPath());
  throw new AirchainError(
    "usage",
    "a single file has no folder for the card. Compile with --portable.",
  );
}

const card: () => VirtualCardCalls = lazyLibrary(
  virtualDriverPath,
  symbols,
  "Highway (Debian's libhwy-dev)",
);

let loadedFrom: string | undefined;

/** Makes the next thing that is asked of the driver come from this rack, and gives its path. */
export function chooseRack(rack: string): string {
  card().virtualChooseRack(rack);
  return loadedFrom ??= systemPath(virtualDriverPath(), symbols.virtualChooseRack.name);
}

/** The switches of one virtual device. */
export class Panel implements Disposable {
  readonly #handle: Handle;

  private constructor(pointer: Deno.PointerValue) {
    const free = (panel: Deno.PointerObject): void => card().virtualPanelFree(panel);
    this.#handle = new Handle(pointer, { what: "virtual card", free, collectable: true });
  }

  /** For a device whether or not it is plugged in. */
  static open(rack: string, index: number): Panel {
    chooseRack(rack);
    return new Panel(card().virtualPanelOpen(index));
  }

  /** For an open device, with the settings that are that object's alone. */
  static of(device: Handle): Panel {
    return new Panel(card().virtualPanelOf(shim().cardDeviceObject(device.pointer)));
  }

  get(setting: number): number {
    return card().virtualGet(this.#handle.pointer, setting);
  }

  set(setting: number, value: number): void {
    card().virtualSet(this.#handle.pointer, setting, value);
  }

  reset(): void {
    card().virtualReset(this.#handle.pointer);
  }

  tap(on: boolean): void {
    card().virtualTap(this.#handle.pointer, on);
  }

  /** The oldest frame that went on the wire and was not taken yet. */
  takeTapped(): Handle | undefined {
    const object = card().virtualTapTake(this.#handle.pointer);
    return object === null ? undefined : frameHandle(shim().cardFrameAdopt(object));
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}
