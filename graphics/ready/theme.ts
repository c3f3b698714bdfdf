/** The look that the ready graphics share. */
import { insideOf } from "../canvas/context.ts";
import { Path2D } from "../canvas/path.ts";
import type { CanvasRenderingContext2D } from "../canvas/types.ts";
import { check, checkChoice } from "../complain.ts";
import { checkColour } from "../css/colour.ts";
import { parseFont } from "../css/font.ts";
import type { Box } from "../frame.ts";
import { snapToPixel } from "../matrix.ts";

/** Colours and type. Spread one object into every graphic's options to give a channel its look. */
export interface Theme {
  /** The CSS colour of highlights. Default: a red. */
  readonly accent?: string;
  /** The CSS colour of plates. Default: a dark blue, slightly translucent. */
  readonly background?: string;
  /** The CSS colour of text. Default: white. */
  readonly color?: string;
  /** CSS font families. Default: `"Inter, sans-serif"`. */
  readonly fontFamily?: string;
}

/** A corner of the title-safe area. */
export type Corner = "top-left" | "top-right" | "bottom-left" | "bottom-right";

export const THEME: Required<Theme> = {
  accent: "#d81e3a",
  background: "rgb(11 20 40 / 0.92)",
  color: "white",
  fontFamily: "Inter, sans-serif",
};

/** The height of a ticker, a clock and a countdown, so that they line up. */
export const BAR_HEIGHT = 60;

export function checkTheme(owner: string, theme: Required<Omit<Theme, "accent">> & Theme): void {
  for (const key of ["accent", "background", "color"] as const) {
    if (theme[key] !== undefined) checkColour(`${owner}'s ${key}`, theme[key]);
  }
  const valid = parseFont(`1px ${theme.fontFamily}`) !== undefined;
  check(
    valid,
    `${owner}'s fontFamily`,
    theme.fontFamily,
    'CSS families, such as "Inter, sans-serif"',
  );
}

export function checkText(name: string, text: unknown): void {
  check(
    typeof text === "string" && text.length <= 10000,
    name,
    text,
    "text, of up to 10000 characters",
  );
}

export function checkCorner(owner: string, corner: Corner): void {
  checkChoice(`${owner}'s corner`, corner, [
    "top-left",
    "top-right",
    "bottom-left",
    "bottom-right",
  ]);
}

/** A box of this size, in a corner of another. */
export function inCorner(corner: Corner, area: Box, width: number, height: number): Box {
  const x = corner.endsWith("left") ? area.x : area.x + area.width - width;
  return { x, y: corner.startsWith("top") ? area.y : area.y + area.height - height, width, height };
}

/** A box's outline, on whole pixels. Video would show through where two soft edges met. */
function crisp(ctx: CanvasRenderingContext2D, { x, y, width, height }: Box): Path2D {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f } = insideOf(ctx).state.matrix;
  const snap = b === 0 && c === 0 ? snapToPixel : (at: number): number => at;
  const left = snap(x, a, e);
  const top = snap(y, d, f);
  const path = new Path2D(); // the current path is the script's, and restore() wouldn't bring it back
  path.rect(left, top, snap(x + width, a, e) - left, snap(y + height, d, f) - top);
  return path;
}

export function fillBox(ctx: CanvasRenderingContext2D, colour: string, box: Box): void {
  ctx.fillStyle = colour;
  ctx.fill(crisp(ctx, box));
}

export function clipTo(ctx: CanvasRenderingContext2D, box: Box): void {
  ctx.clip(crisp(ctx, box));
}

/** The baseline that centres capitals of this size in a box. */
export function baselineIn({ y, height }: Pick<Box, "y" | "height">, size: number): number {
  return Math.round(y + (height + 0.72 * size) / 2);
}

const TAG_SIZE = 26;
const TAG_PADDING = 20;

function setTagFont(ctx: CanvasRenderingContext2D, theme: Required<Theme>): void {
  ctx.font = `700 ${TAG_SIZE}px ${theme.fontFamily}`;
  ctx.textAlign = "center";
}

/** The width of the coloured block that holds a short word, such as LIVE. */
export function tagWidth(
  ctx: CanvasRenderingContext2D,
  theme: Required<Theme>,
  text: string,
): number {
  setTagFont(ctx, theme);
  return text ? Math.min(480, 2 * Math.ceil(ctx.measureText(text).width / 2) + 2 * TAG_PADDING) : 0;
}

/** Draws that block. `alpha` fades its word. */
export function drawTag(
  ctx: CanvasRenderingContext2D,
  theme: Required<Theme>,
  text: string,
  box: Box,
  alpha = 1,
): void {
  ctx.save();
  fillBox(ctx, theme.accent, box);
  setTagFont(ctx, theme);
  ctx.fillStyle = theme.color;
  ctx.globalAlpha *= alpha;
  ctx.fillText(text, box.x + box.width / 2, baselineIn(box, TAG_SIZE), box.width - 2 * TAG_PADDING);
  ctx.restore();
}
