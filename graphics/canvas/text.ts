/** Where a context's text goes, and what it measures. */
import type { ShapedText } from "../../ffi/canvas/text.ts";
import { parseLength } from "../css/font.ts";
import { shapePlain } from "../shaping.ts";
import type { State } from "./state.ts";
import type { TextMetrics } from "./types.ts";

/** A shaped line, and where its baseline starts, from the point that it is drawn at. */
export interface PlacedText {
  readonly shaped: ShapedText;
  readonly x: number;
  readonly y: number;
}

/** The share of the ascent that browsers put the hanging baseline at. */
const HANGING = 0.8;

export function placeText(state: State, text: string): PlacedText {
  const { font, textAlign, textBaseline } = state;
  const rtl = state.direction === "rtl";
  const shaped = shapePlain(text, font, {
    direction: rtl ? "rtl" : "ltr",
    language: state.lang === "inherit" ? "" : state.lang,
    letterSpacing: state.letterSpacing === "0px" ? 0 : parseLength(state.letterSpacing, font.size),
    wordSpacing: state.wordSpacing === "0px" ? 0 : parseLength(state.wordSpacing, font.size),
    kerning: state.fontKerning !== "none",
    tabularNumbers: state.fontVariantNumeric === "tabular-nums",
  });
  const { width, ascent, descent, emAscent } = shaped.metrics;
  const before =
    { left: 0, center: 0.5, right: 1, start: Number(rtl), end: Number(!rtl) }[textAlign];
  const below = {
    top: emAscent,
    hanging: HANGING * ascent,
    middle: emAscent - 0.5,
    alphabetic: 0,
    ideographic: -descent,
    bottom: emAscent - 1,
  }[textBaseline];
  return { shaped, x: -before * width * font.size, y: below * font.size };
}

export function measureText(state: State, text: string): TextMetrics {
  const { shaped, x, y } = placeText(state, text);
  const { size } = state.font;
  const { width, ascent, descent, emAscent } = shaped.metrics;
  const { left, right, up, down } = shaped.reach;
  return {
    width: width * size,
    actualBoundingBoxLeft: size * left - x,
    actualBoundingBoxRight: size * right + x,
    actualBoundingBoxAscent: size * up - y,
    actualBoundingBoxDescent: size * down + y,
    fontBoundingBoxAscent: ascent * size - y,
    fontBoundingBoxDescent: descent * size + y,
    emHeightAscent: emAscent * size - y,
    emHeightDescent: (1 - emAscent) * size + y,
    hangingBaseline: HANGING * ascent * size - y,
    alphabeticBaseline: 0 - y,
    ideographicBaseline: -descent * size - y,
  };
}
