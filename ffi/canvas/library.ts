/** The canvas library, and what its display lists refer to. */
import { type CanvasCalls, symbols } from "../generated/canvas.ts";
import type { Handle } from "../handle.ts";
import { lazyLibrary } from "../library.ts";
import { familyPath } from "../location.ts";

export const canvas: () => CanvasCalls = lazyLibrary(
  () => familyPath("canvas"),
  symbols,
  "Cairo, Pango, GdkPixbuf and libwebp (Debian's libpango1.0-dev, libgdk-pixbuf-2.0-dev and libwebp-dev)",
);

/** An image or a text that a display list refers to. It never changes. */
export interface Resource {
  /** What keeps it alive. */
  readonly owner: Handle;
  /** Its `ac_resource`. */
  readonly described: Uint8Array;
  /** The memory that holding it keeps in use, if that is large. */
  readonly bytes: number;
  /** Its blocks in a saved list. */
  save(): ArrayBufferView[];
}

let serial = 0;

/** A number that no other resource has. */
export function nextSerial(): number {
  return ++serial;
}
