/** A single file has no launcher to set its environment, so it runs this before its script. */
import { restartWith } from "../ffi/library.ts";
import { MALLOC_ARENA_MAX } from "./deno.ts";

restartWith("MALLOC_ARENA_MAX", MALLOC_ARENA_MAX);
