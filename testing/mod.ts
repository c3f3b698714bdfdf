/**
 * A kit for testing elements, with no device and no waiting.
 *
 * @module
 */
export { passThrough } from "./pass-through.ts";
export { SteppedClock } from "./stepped-clock.ts";
export { liveHandles as undisposedCount } from "../ffi/handle.ts";
