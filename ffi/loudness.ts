/** An EBU R 128 meter. */
import { LoudnessStruct, symbols } from "./generated/loudness.ts";
import { Handle } from "./handle.ts";
import { lazyLibrary } from "./library.ts";
import { familyPath } from "./location.ts";

export const loudnessLibrary = lazyLibrary(
  () => familyPath("loudness"),
  symbols,
  "libebur128 (Debian's libebur128-dev)",
);

/** Interleaved sound. With no channels, it is `length` samples of silence. */
export interface MeteredSound {
  readonly samples: Float32Array;
  readonly length: number;
  readonly channels: number;
  readonly rate: number;
}

export class Meter implements Disposable {
  readonly #handle = new Handle(loudnessLibrary().meterNew(), {
    what: "loudness meter",
    free: loudnessLibrary().meterFree,
  });

  /** Measures the `width` channels from number `first`, which counts from 0. */
  add({ samples, length, channels, rate }: MeteredSound, first: number, width: number): void {
    if (length * channels > samples.length) throw new RangeError("too few samples to measure");
    loudnessLibrary().meterAdd(this.#handle.pointer, samples, length, channels, rate, first, width);
  }

  read(): LoudnessStruct {
    const bytes = LoudnessStruct.allocate();
    loudnessLibrary().meterRead(this.#handle.pointer, bytes);
    return LoudnessStruct.decode(bytes);
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}
