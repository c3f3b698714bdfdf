/** The codec library, and what this build of FFmpeg can do. */
import type { Time } from "../../core/time.ts";
import { type CodecCalls, symbols } from "../generated/codec.ts";
import { familyPath, lazyLibrary } from "../library.ts";

export const codec: () => CodecCalls = lazyLibrary(
  () => familyPath("codec"),
  symbols,
  "FFmpeg 5.1 or later (Debian's libavformat-dev, libswscale-dev and libswresample-dev)",
);

/** What the shim has in place of a time that is unknown. */
export const NO_TIME: Time = -(2n ** 63n);

export function timeOrNothing(time: Time): Time | undefined {
  return time === NO_TIME ? undefined : time;
}

export function ffmpegVersion(): string {
  return codec().codecVersion()!;
}

export function hasEncoder(name: string): boolean {
  return codec().hasEncoder(name);
}

export function hasProtocol(name: string, role: "input" | "output"): boolean {
  return codec().hasProtocol(name, role === "output");
}

/** FFmpeg's name for the type of a file that starts so. With `more` to come, only if it is sure. */
export function probeFormat(start: Uint8Array, name: string, more: boolean): string | undefined {
  return codec().probe(start, start.length, name, more) ?? undefined;
}

/** A copy of native bytes. */
export function copyBytes(pointer: Deno.PointerValue, size: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(size);
  if (pointer !== null && size > 0) Deno.UnsafePointerView.copyInto(pointer, bytes);
  return bytes;
}
