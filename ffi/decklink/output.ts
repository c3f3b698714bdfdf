/** An enabled output, and the pictures that its driver has on loan. */
import { AC_CARD_BUFFER_FREE } from "../generated/decklink.ts";
import * as c from "../generated/decklink_output.ts";
import { Handle } from "../handle.ts";
import { Picture, type PictureShape } from "../picture.ts";
import type { CardDevice } from "./device.ts";
import { type CardExtras, type CardFormat, FORMAT_CODES, writeExtras } from "./frame.ts";
import { type CardEvent, frameHandle, Mailbox, shim } from "./library.ts";

/** A picture that a card can show. */
export type CardShape = PictureShape & { readonly format: CardFormat };

// Pictures that a driver still had when their output closed. It may yet read them.
const abandoned: Picture[] = [];
// Outputs that a driver is reading from. Collecting one would free its pictures under the driver.
const lending = new Set<CardOutput>();

/** A picture in memory that a script owns. It can't be detached, so a driver can't lose it. */
export function sharedPicture(
  shape: PictureShape,
  buffer: SharedArrayBuffer,
  stride: number,
): Picture {
  const pointer = Deno.UnsafePointer.of(
    new Uint8Array(buffer) as unknown as Uint8Array<ArrayBuffer>,
  );
  const owner = new Handle(pointer, { what: "frame", free: () => void buffer, collectable: true });
  return new Picture(shape, [{ pointer, stride }], owner);
}

export class CardOutput {
  readonly handle: Handle;
  readonly #mailbox: Mailbox;
  readonly #lent = new Map<bigint, Picture>();
  readonly #state = c.CardOutputStateStruct.allocate();
  #loans = 0n;
  /** The output itself until it is closed, and its players. */
  #borrowers = 1;

  private constructor(pointer: Deno.PointerValue, mailbox: Mailbox) {
    const free = (output: Deno.PointerObject): void => shim().cardOutputFree(output);
    this.handle = new Handle(pointer, { what: "DeckLink output", free });
    this.#mailbox = mailbox;
  }

  static async open(device: CardDevice, mode: number, flags: number): Promise<CardOutput> {
    const mailbox = new Mailbox();
    const pointer = await device.handle.use((held) =>
      shim().cardOutputOpen(held, mode, flags, mailbox.handle.pointer)
    );
    return new CardOutput(pointer, mailbox);
  }

  enableSound(channels: number, bits: number, timestamped: boolean): void {
    shim().cardOutputEnableSound(this.handle.pointer, channels, bits, timestamped);
  }

  rowBytes(format: CardFormat): number {
    return shim().cardOutputRowBytes(this.handle.pointer, FORMAT_CODES[format]);
  }

  /** Whether a picture's rows lie as the driver needs them: without gaps, and on 16 bytes. */
  canRead({ shape, addresses: [{ pointer, stride }] }: Picture): boolean {
    return stride === this.rowBytes(shape.format as CardFormat) &&
      Deno.UnsafePointer.value(pointer) % 16n === 0n;
  }

  /** A driver's frame over a picture with the card's row bytes, kept until the driver is done. */
  lend(picture: Picture, extras: CardExtras, lines: Iterable<[number, Uint8Array]>): Handle {
    const output = this.handle.pointer;
    const format = FORMAT_CODES[picture.shape.format as CardFormat];
    using frame = frameHandle(
      this.loan(picture, (pixels, tag) => shim().cardOutputFrame(output, format, pixels, tag)),
    );
    writeExtras(frame.pointer, extras);
    for (const [line, bytes] of lines) {
      shim().cardOutputLine(output, frame.pointer, line, bytes, bytes.length);
    }
    return frame.retain();
  }

  /** Keeps a picture until the driver gives it back, if `make` makes a frame over it. */
  loan(
    picture: Picture,
    make: (pixels: Deno.PointerValue, tag: bigint) => Deno.PointerValue,
  ): Deno.PointerValue {
    using held = picture.retain();
    const frame = make(held.addresses[0].pointer, ++this.#loans);
    if (frame === null) return null;
    this.#lent.set(this.#loans, held.retain());
    lending.add(this);
    return frame;
  }

  /** For a player, whose frames may outlast the output: they can be given back until this is called. */
  awaitReturns(): () => void {
    this.#borrowers++;
    return () => this.#settle();
  }

  /** Frees the pictures that have come back, where nobody wants the other events. */
  reclaim(): void {
    for (let event; this.#lent.size > 0 && (event = this.take());) event.object?.[Symbol.dispose]();
  }

  #settle(): void {
    this.reclaim();
    if (--this.#borrowers > 0) return;
    abandoned.push(...this.#lent.values());
    lending.delete(this);
    this.#mailbox[Symbol.dispose]();
  }

  display(frame: Handle): Promise<void> {
    return this.handle.use((output) => frame.use((held) => shim().cardOutputDisplay(output, held)));
  }

  schedule(frame: Handle, time: bigint, duration: bigint, tag: bigint): void {
    shim().cardOutputSchedule(this.handle.pointer, frame.pointer, time, duration, tag);
  }

  /** `samples` holds `count` sample frames in the format that was enabled. */
  sound(samples: Uint8Array, count: number, timing: number, time = 0n): number {
    return shim().cardOutputSound(this.handle.pointer, samples, count, timing, time);
  }

  command(command: number, value = 0): void {
    shim().cardOutputDo(this.handle.pointer, command, value);
  }

  start(time: bigint, speed: number): void {
    shim().cardOutputStart(this.handle.pointer, time, speed);
  }

  stop(time: bigint): bigint {
    return shim().cardOutputStop(this.handle.pointer, time);
  }

  read(): c.CardOutputStateStruct {
    shim().cardOutputRead(this.handle.pointer, this.#state);
    return c.CardOutputStateStruct.decode(this.#state);
  }

  /** The next event, if one is waiting. Pictures that the driver has finished with are freed. */
  take(): CardEvent | undefined {
    for (let event; (event = this.#mailbox.take());) {
      if (event.kind !== AC_CARD_BUFFER_FREE) return event;
      this.#lent.get(event.tag)?.[Symbol.dispose]();
      this.#lent.delete(event.tag);
    }
  }

  /** Stops and frees it. `last` sees the events that stopping brings. */
  async close(last: (event: CardEvent) => void = () => {}): Promise<void> {
    await this.handle.close((output) => shim().cardOutputClose(output));
    for (let event; (event = this.take());) {
      using _ = event.object;
      last(event);
    }
    this.handle[Symbol.dispose]();
    this.#settle();
  }
}
