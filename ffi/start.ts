/** What shortens the time before a first frame. */
import { type StartCalls, symbols } from "./generated/start.ts";
import { lazyLibrary } from "./library.ts";
import { familyPath } from "./location.ts";

const start = lazyLibrary<StartCalls>(() => familyPath("start"), symbols, "glibc");

/** Starts to load the codec family on another thread, where that can be done. */
export function loadCodecAhead(): void {
  if (Deno.build.os !== "linux") return;
  try {
    void start().loadAhead(familyPath("codec"));
  } catch {
    // The real load meets the same failure, and reports it.
  }
}
