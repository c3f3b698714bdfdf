/** The plate of digits that a clock and a countdown share. */
import { mix } from "../animation.ts";
import type { CanvasRenderingContext2D } from "../canvas/types.ts";
import { crossfade, type Moment, phase } from "./graphic.ts";
import {
  BAR_HEIGHT,
  baselineIn,
  checkCorner,
  checkText,
  checkTheme,
  clipTo,
  type Corner,
  drawTag,
  fillBox,
  inCorner,
  tagWidth,
  type Theme,
} from "./theme.ts";

/** What a clock and a countdown both take. */
export interface ReadoutOptions extends Theme {
  /** A word or two beside the digits, such as LIVE or a city. Default: none. */
  readonly label?: string;
  /** Where it stands. Default: `"top-left"` for a clock, and `"top-right"` for a countdown. */
  readonly corner?: Corner;
}

const SIZE = 36;
const PADDING = 22;
const STRIPE = 8;

export function checkReadout(owner: string, options: Required<ReadoutOptions>): void {
  checkTheme(owner, options);
  checkText(`${owner}'s label`, options.label);
  checkCorner(owner, options.corner);
}

export function paintReadout(
  ctx: CanvasRenderingContext2D,
  moment: Moment<Required<ReadoutOptions>>,
  digits: string,
): void {
  const { options, previous, shown, changed, safe } = moment;
  const [showing, opacity] = crossfade(moment);
  const [before, after] = [previous, options].map((from) =>
    tagWidth(ctx, from, from.label) || STRIPE
  );
  const tag = mix(before, after, phase(changed));
  ctx.font = `600 ${SIZE}px ${showing.fontFamily}`;
  ctx.fontVariantNumeric = "tabular-nums";
  ctx.textAlign = "left";
  // Measured with noughts, so that the plate keeps its width in a font that has no even digits.
  const plate = 2 * Math.ceil(ctx.measureText(digits.replace(/\d/g, "0")).width / 2) + 2 * PADDING;
  const box = inCorner(showing.corner, safe, tag + plate, BAR_HEIGHT);
  clipTo(ctx, inCorner(showing.corner, box, box.width * phase(shown, 0, 0.8), BAR_HEIGHT));
  fillBox(ctx, showing.background, { ...box, x: box.x + tag, width: plate });
  const arrived = phase(shown, 0.3, 1);
  ctx.save();
  ctx.globalAlpha *= arrived;
  ctx.fillStyle = showing.color;
  ctx.fillText(digits, box.x + tag + PADDING, baselineIn(box, SIZE));
  ctx.restore();
  ctx.fontVariantNumeric = "normal";
  const alpha = arrived * (previous.label === options.label ? 1 : opacity);
  drawTag(ctx, showing, showing.label, { ...box, width: tag }, alpha);
}
