/** The DeckLink shim, and waiting for what its drivers have to say. */
import { whenAborted } from "../../core/condition.ts";
import * as base from "../generated/decklink.ts";
import * as deck from "../generated/decklink_deck.ts";
import * as input from "../generated/decklink_input.ts";
import * as output from "../generated/decklink_output.ts";
import { Handle } from "../handle.ts";
import { lazyLibrary } from "../library.ts";
import { familyPath } from "../location.ts";

type Calls =
  & base.DecklinkCalls
  & deck.DecklinkDeckCalls
  & input.DecklinkInputCalls
  & output.DecklinkOutputCalls;

export const shim: () => Calls = lazyLibrary<Calls>(
  () => familyPath("decklink"),
  { ...base.symbols, ...deck.symbols, ...input.symbols, ...output.symbols },
  "Highway (Debian's libhwy-dev)",
);

/** One of the driver's numbers that is four letters. */
export function fourcc(letters: string): number {
  return [...letters].reduce((code, letter) => code * 256 + letter.charCodeAt(0), 0);
}

// Some changes ring no bell, such as a device that has simply gone.
const PATIENCE_MILLISECONDS = 100;

// Deno has few threads for slow calls, so all waiters share one, and only while they wait.
let parked: Promise<void> | undefined;

/** Makes every waiter look again. */
export function ringBell(): void {
  shim().cardBellRing();
}

/** Resolves with the first truthy result of `poll`, which is tried whenever a driver has news. */
export async function until<T>(
  poll: () => T | undefined | false,
  signal?: AbortSignal,
): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    const seen = shim().cardBellCount();
    const found = poll();
    if (found) return found;
    parked ??= shim().cardBellAwait(seen, PATIENCE_MILLISECONDS).finally(() => parked = undefined);
    const wake = (): void => ringBell();
    const listeners = signal && whenAborted(signal).add(wake);
    await parked;
    listeners?.delete(wake);
  }
}

/** Something that a driver reported. Whoever takes it owns its `object`. */
export interface CardEvent extends Omit<base.CardEventStruct, "object"> {
  readonly object?: Handle;
}

/** Owns a native frame. */
export function frameHandle(pointer: Deno.PointerValue): Handle {
  return new Handle(pointer, { what: "frame", free: (frame) => shim().cardFrameFree(frame) });
}

/** Owns a native device. */
export function deviceHandle(pointer: Deno.PointerValue): Handle {
  const free = (device: Deno.PointerObject): void => shim().cardDeviceFree(device);
  return new Handle(pointer, { what: "device", free, collectable: true });
}

/** Where one output, input, deck or watch leaves its events. */
export class Mailbox implements Disposable {
  readonly handle: Handle = new Handle(shim().cardMailboxNew(), {
    what: "device's mailbox",
    free: (mailbox) => shim().cardMailboxFree(mailbox),
    collectable: true,
  });
  readonly #bytes = base.CardEventStruct.allocate();

  take(): CardEvent | undefined {
    if (!shim().cardMailboxTake(this.handle.pointer, this.#bytes)) return undefined;
    const { object, ...event } = base.CardEventStruct.decode(this.#bytes);
    if (object === null) return event;
    const isDevice = event.kind === base.AC_CARD_ARRIVED || event.kind === base.AC_CARD_REMOVED;
    return { ...event, object: isDevice ? deviceHandle(object) : frameHandle(object) };
  }

  [Symbol.dispose](): void {
    this.handle[Symbol.dispose]();
  }
}
