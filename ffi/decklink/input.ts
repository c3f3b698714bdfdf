/** An enabled input. */
import { CardInputSetupStruct } from "../generated/decklink_input.ts";
import { Handle } from "../handle.ts";
import type { CardDevice } from "./device.ts";
import { type CardEvent, Mailbox, shim } from "./library.ts";

export class CardInput {
  readonly #handle: Handle;
  readonly #mailbox: Mailbox;

  private constructor(pointer: Deno.PointerValue, mailbox: Mailbox) {
    const free = (input: Deno.PointerObject): void => shim().cardInputFree(input);
    this.#handle = new Handle(pointer, { what: "DeckLink input", free });
    this.#mailbox = mailbox;
  }

  static async open(device: CardDevice, setup: CardInputSetupStruct): Promise<CardInput> {
    const mailbox = new Mailbox();
    const pointer = await device.handle.use((held) =>
      shim().cardInputOpen(held, CardInputSetupStruct.encode(setup), mailbox.handle.pointer)
    );
    return new CardInput(pointer, mailbox);
  }

  take(): CardEvent | undefined {
    return this.#mailbox.take();
  }

  /** The clock that stamps the frames. It throws once the device is gone. */
  now(): bigint {
    return shim().cardInputClock(this.#handle.pointer);
  }

  async close(): Promise<void> {
    this.#mailbox[Symbol.dispose]();
    await this.#handle.close((input) => shim().cardInputClose(input));
    this.#handle[Symbol.dispose]();
  }
}
