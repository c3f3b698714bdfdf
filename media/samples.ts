/** Sound as bytes. */

/** How a sample is stored, as GStreamer names it. */
export type SampleFormat = "F32LE" | "S16LE" | "S24LE" | "S32LE" | "F64LE" | "U8";

export const SAMPLE_FORMATS: readonly SampleFormat[] = [
  "F32LE",
  "S16LE",
  "S24LE",
  "S32LE",
  "F64LE",
  "U8",
];

/** The nearest whole number to a sample at a full scale of `scale`, clipped. */
function quantise(sample: number, scale: number): number {
  return Math.max(-scale, Math.min(scale - 1, Math.round(sample * scale)));
}

/** Samples in a format. There is no dither, so what came from that format goes back exactly. */
export function encodeSamples(samples: Float32Array, format: SampleFormat): Uint8Array {
  const count = samples.length;
  switch (format) {
    case "F32LE":
      return new Uint8Array(samples.slice().buffer);
    case "F64LE":
      return new Uint8Array(new Float64Array(samples).buffer);
    case "S16LE":
    case "S32LE": {
      const words = format === "S16LE" ? new Int16Array(count) : new Int32Array(count);
      const scale = 2 ** (8 * words.BYTES_PER_ELEMENT - 1);
      for (let i = 0; i < count; i++) words[i] = quantise(samples[i], scale);
      return new Uint8Array(words.buffer);
    }
    case "U8":
      return Uint8Array.from(samples, (sample) => quantise(sample, 128) + 128);
    case "S24LE": {
      const bytes = new Uint8Array(count * 3);
      for (let i = 0; i < count; i++) {
        const word = quantise(samples[i], 2 ** 23);
        bytes[3 * i] = word;
        bytes[3 * i + 1] = word >> 8;
        bytes[3 * i + 2] = word >> 16;
      }
      return bytes;
    }
  }
}
