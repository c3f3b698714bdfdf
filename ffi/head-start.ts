/** What shortens the time before a first frame. Nothing depends on it, and only Linux has it. */
import { glibc, toCString } from "./library.ts";
import { familyPath } from "./location.ts";

const HUGE_PAGE = 2n << 20n;
/** Just under the largest block whose freeing teaches glibc to keep such blocks: see mallopt(3). */
const BLOCK = 30n << 20n;
const MADV_HUGEPAGE = 14;
const RTLD_LAZY = 1;

let isHeapWide = false;

/**
 * Has the next 50 MB of the heap come in huge pages, as they are touched. Opening a clip otherwise
 * costs thousands of page faults, which take longer than decoding its first picture.
 */
export function widenHeap(): void {
  const libc = !isHeapWide && glibc({
    malloc: { parameters: ["usize"], result: "usize" },
    free: { parameters: ["usize"], result: "void" },
    madvise: { parameters: ["usize", "usize", "i32"], result: "i32" },
  });
  if (!libc) return;
  isHeapWide = true;
  // The first block is mapped apart. Once it is freed, the others come from the heap and stay in it.
  libc.free(libc.malloc(BLOCK));
  const size = BLOCK - 2n * HUGE_PAGE;
  const blocks = [libc.malloc(size), libc.malloc(size)].filter((start) => start !== 0n);
  for (const start of blocks) libc.madvise(start & -4096n, size, MADV_HUGEPAGE);
  for (const start of blocks) libc.free(start);
}

/**
 * Starts to load a family on another thread, while modules are still being read. FFmpeg's
 * libraries take a tenth of a second. The real load meets any failure.
 */
export function preload(family: string): void {
  // The paths inside a compiled tool are Deno's own, and the system must not be given them.
  if (Deno.build.standalone) return;
  widenHeap();
  const libc = glibc({
    dlopen: { parameters: ["buffer", "i32"], result: "pointer", nonblocking: true, optional: true },
  });
  void libc?.dlopen?.(toCString(familyPath(family)), RTLD_LAZY);
}
