/** A driver's devices, in the driver's own numbers. */
import * as c from "../generated/decklink.ts";
import { Handle } from "../handle.ts";
import { type CardEvent, deviceHandle, fourcc, Mailbox, shim, until } from "./library.ts";

const MOST_MODES = 256;
const MOST_PROFILES = 16;

/** The devices of the driver in the file `library`, or of the installed one if that is empty. */
export function scanDevices(library: string): CardDevice[] {
  const list = shim().cardListOpen(library);
  try {
    const devices = [];
    for (let device; (device = shim().cardListNext(list)) !== null;) {
      devices.push(new CardDevice(deviceHandle(device)));
    }
    return devices;
  } finally {
    shim().cardListFree(list);
  }
}

/** As in `15.3` or `14.2.1`, unless the driver doesn't say. */
export function driverVersion(library: string): string | undefined {
  const version = shim().cardDriverVersion(library);
  const parts = [24, 16, 8].map((shift) => version >>> shift & 255);
  return version === 0 ? undefined : parts.slice(0, parts[2] ? 3 : 2).join(".");
}

/** Notifications from a driver, from now until it is disposed. */
export class Watch implements Disposable {
  readonly #mailbox = new Mailbox();
  readonly #handle: Handle;

  private constructor(start: (mailbox: Deno.PointerObject) => Deno.PointerValue) {
    this.#handle = new Handle(start(this.#mailbox.handle.pointer), {
      what: "watch",
      free: (watch) => shim().cardWatchFree(watch),
      collectable: true,
    });
  }

  static devices(library: string): Watch {
    return new Watch((mailbox) => shim().cardWatchDevices(library, mailbox));
  }

  static status(device: CardDevice): Watch {
    return new Watch((mailbox) => shim().cardWatchStatus(device.handle.pointer, mailbox));
  }

  take(): CardEvent | undefined {
    return this.#mailbox.take();
  }

  next(signal?: AbortSignal): Promise<CardEvent> {
    return until(() => this.take(), signal);
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
    this.#mailbox[Symbol.dispose]();
  }
}

/** One device. Settings go by their four letters, and give `undefined` where it has none. */
export class CardDevice implements Disposable {
  readonly handle: Handle;
  readonly description: c.CardDescriptionStruct;

  constructor(handle: Handle) {
    this.handle = handle;
    const bytes = c.CardDescriptionStruct.allocate();
    shim().cardDescribe(handle.pointer, bytes);
    this.description = c.CardDescriptionStruct.decode(bytes);
  }

  modes(input: boolean): c.CardModeStruct[] {
    const bytes = c.CardModeStruct.allocate(MOST_MODES);
    const length = shim().cardModes(this.handle.pointer, input, bytes, MOST_MODES);
    return Array.from({ length }, (_, index) => c.CardModeStruct.decode(bytes, index));
  }

  supports(
    input: boolean,
    connector: number,
    mode: number,
    format: number,
    flags: number,
  ): boolean {
    return shim().cardSupports(this.handle.pointer, input, connector, mode, format, flags);
  }

  flag(table: number, id: string): boolean | undefined {
    const value = new Uint8Array(1);
    const found = shim().cardGetFlag(this.handle.pointer, table, fourcc(id), value);
    return found ? value[0] !== 0 : undefined;
  }

  int(table: number, id: string): number | undefined {
    const value = new BigInt64Array(1);
    const found = shim().cardGetInt(this.handle.pointer, table, fourcc(id), value);
    return found ? Number(value[0]) : undefined;
  }

  configure(id: string, value: boolean | number): void {
    if (typeof value === "boolean") shim().cardSetFlag(this.handle.pointer, fourcc(id), value);
    else shim().cardSetInt(this.handle.pointer, fourcc(id), BigInt(value));
  }

  saveConfiguration(): Promise<void> {
    return this.handle.use((device) => shim().cardSaveConfiguration(device));
  }

  profiles(): number[] {
    const ids = new Uint32Array(MOST_PROFILES);
    return [...ids.subarray(0, shim().cardProfiles(this.handle.pointer, ids, ids.length))];
  }

  activateProfile(id: number): Promise<void> {
    return this.handle.use((device) => shim().cardActivateProfile(device, id));
  }

  [Symbol.dispose](): void {
    this.handle[Symbol.dispose]();
  }
}
