/**
 * Airchain: clips, live inputs and 2D graphics on a DeckLink SDI output.
 *
 * @module
 */
export { Timecode } from "./broadcast/timecode.ts";
export { AirchainError, type ErrorCode } from "./core/errors.ts";
export { Fraction } from "./core/fraction.ts";
export { fromSeconds, SECOND, type Time, toSeconds } from "./core/time.ts";
import "./elements/converters.ts";

export type { Bin } from "./core/bin.ts";
export { MediaBuffer, type Timing } from "./core/buffer.ts";
export type { Bus } from "./core/bus.ts";
export { Caps } from "./core/caps.ts";
export { pipeline } from "./core/chain.ts";
export type { Element } from "./core/element.ts";
export type { Message, State } from "./core/messages.ts";
export { Pipeline } from "./core/pipeline.ts";
export { clip } from "./elements/codec/clip.ts";
export { fileOutput } from "./elements/codec/file-output.ts";
export type { OutputStats } from "./elements/decklink/playback.ts";
export { decklinkOutput, type DeckLinkSink } from "./elements/decklink/sink.ts";
export { AudioChunk } from "./media/audio-chunk.ts";
export { VideoFrame } from "./media/video-frame.ts";
export { Canvas, type CanvasOptions } from "./graphics/canvas/canvas.ts";
export { type CanvasPath, Path2D, type Radius } from "./graphics/canvas/path.ts";
export type * from "./graphics/canvas/types.ts";
export type { FileSource } from "./graphics/files.ts";
export type { Box, DrawFrame, DrawFunction, Drawing } from "./graphics/frame.ts";
export { type Image, loadImage } from "./graphics/image.ts";
export type { NavigationEvent } from "./core/events.ts";
export type { TimeInput } from "./core/time-input.ts";
export type { DrawOptions } from "./elements/video/drawings.ts";
export { overlay } from "./elements/video/overlay.ts";
