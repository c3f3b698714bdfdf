/** The pixels library, and the choice of its kernels. */
import { type PixelsCalls, symbols } from "./generated/pixels.ts";
import { lazyLibrary } from "./library.ts";
import { familyPath } from "./location.ts";

export const pixels: () => PixelsCalls = lazyLibrary(
  () => familyPath("pixels"),
  symbols,
  "Highway (Debian's libhwy-dev)",
);

/** The sets of kernels that this processor runs: the default first, and `"scalar"` last. */
export function kernelSets(): string[] {
  const names = [];
  for (let name; (name = pixels().kernelsName(names.length)) !== null;) names.push(name);
  return names;
}

/** Makes the whole process use one set, on at most `threads` threads (0 for every core). */
export function chooseKernels(name: string, threads = 0): void {
  pixels().kernelsChoose(kernelSets().indexOf(name), threads);
}
