/**
 * Airchain: clips, live inputs and 2D graphics on a DeckLink SDI output.
 *
 * @module
 */
export { Timecode } from "./broadcast/timecode.ts";
export { AirchainError, type ErrorCode } from "./core/errors.ts";
export { Fraction } from "./core/fraction.ts";
export { fromSeconds, SECOND, type Time, toSeconds } from "./core/time.ts";
