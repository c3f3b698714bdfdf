/** What `airchain/graphics` offers from this layer. */
export {
  type Animatable,
  cubicBezier,
  type Easing,
  type KeyframeOptions,
  keyframes,
} from "./animation.ts";
export { type FontOptions, loadFont, unloadFont } from "./fonts.ts";
export { Label, type LabelLine } from "./label/label.ts";
export { markup } from "./label/markup.ts";
export type { LabelOptions } from "./label/options.ts";
export { NineSlice, type NineSliceOptions, type SliceRepeat } from "./nine-slice.ts";
export { clock, type ClockOptions } from "./ready/clock.ts";
export { countdown, type CountdownOptions } from "./ready/countdown.ts";
export type { Graphic } from "./ready/graphic.ts";
export { logoBug, type LogoBugOptions } from "./ready/logo-bug.ts";
export { lowerThird, type LowerThirdOptions } from "./ready/lower-third.ts";
export type { ReadoutOptions } from "./ready/readout.ts";
export { type SubtitleCue, subtitles, type SubtitlesOptions } from "./ready/subtitles.ts";
export type { Corner, Theme } from "./ready/theme.ts";
export { ticker, type TickerOptions } from "./ready/ticker.ts";
export type { Sides } from "./sides.ts";
export { type Sprite, SpriteBatch, type SpriteGrid } from "./sprites.ts";
