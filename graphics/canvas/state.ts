/** What `save()` saves, and how a script's assignments change it. */
import type { Bitmap } from "../../ffi/canvas/bitmap.ts";
import { shown, warnOnce } from "../complain.ts";
import { type Colour, formatColour, parseColour } from "../css/colour.ts";
import { type Font, formatFont, parseFont, parseLength, STRETCHES } from "../css/font.ts";
import { IDENTITY, type Matrix } from "../matrix.ts";
import { Gradient, type Paint, Pattern } from "./paint.ts";
import type { CanvasStyles } from "./types.ts";

/** In the order of `ac_composite`. */
export const COMPOSITES = [
  ...["source-over", "source-in", "source-out", "source-atop", "destination-over"],
  ...["destination-in", "destination-out", "destination-atop", "lighter", "copy", "xor"],
  ...["multiply", "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn"],
  ...["hard-light", "soft-light", "difference", "exclusion"],
  ...["hue", "saturation", "color", "luminosity"],
];
/** In the order of `ac_cap`. */
export const CAPS = ["butt", "round", "square"];
/** In the order of `ac_join`. */
export const JOINS = ["miter", "round", "bevel"];

/** A clip or a mask, on top of those before it. `numbers` is the end of its command. */
export interface Clip {
  readonly parent: Clip | undefined;
  readonly mask?: Bitmap;
  readonly numbers: readonly number[];
}

type Parsed = "fillStyle" | "strokeStyle" | "shadowColor" | "font";
type PartOfFont = "fontStretch" | "fontVariantCaps";

export interface State extends Omit<CanvasStyles, Parsed | PartOfFont> {
  fillStyle: Paint;
  strokeStyle: Paint;
  shadowColor: Colour;
  font: Font;
  dashes: readonly number[];
  /** To the canvas's pixels, so with its scale. */
  matrix: Matrix;
  clip: Clip | undefined;
}

export const DEFAULT_STATE: Readonly<State> = {
  fillStyle: [0, 0, 0, 1],
  strokeStyle: [0, 0, 0, 1],
  globalAlpha: 1,
  globalCompositeOperation: "source-over",
  antialias: true,
  imageSmoothingEnabled: true,
  imageSmoothingQuality: "low",
  lineWidth: 1,
  lineCap: "butt",
  lineJoin: "miter",
  miterLimit: 10,
  lineDashOffset: 0,
  dashes: [],
  shadowColor: [0, 0, 0, 0],
  shadowBlur: 0,
  shadowOffsetX: 0,
  shadowOffsetY: 0,
  font: parseFont("10px sans-serif")!,
  fontKerning: "auto",
  fontVariantNumeric: "normal",
  letterSpacing: "0px",
  wordSpacing: "0px",
  textAlign: "start",
  textBaseline: "alphabetic",
  direction: "inherit",
  lang: "inherit",
  matrix: IDENTITY,
  clip: undefined,
};

/** How one property is written and read. */
interface Rule {
  /** Completes "It must be". */
  readonly expected: string;
  /** Gives what is stored, or nothing for a wrong value. */
  readonly parse: (value: unknown, state: State) => unknown;
  readonly format?: (state: State) => unknown;
  /** Where it is stored, if not under its own name. */
  readonly key?: keyof State;
}

function number(expected: string, valid: (value: number) => boolean = () => true): Rule {
  const parse = (value: unknown): number | undefined =>
    Number.isFinite(Number(value)) && valid(Number(value)) ? Number(value) : undefined;
  return { expected, parse };
}

function choice(choices: readonly string[]): Rule {
  const parse = (value: unknown): string | undefined => choices.find((name) => name === value);
  return { expected: `one of ${choices.join(", ")}`, parse };
}

function paint(key: "fillStyle" | "strokeStyle"): Rule {
  const isObject = (value: unknown): boolean =>
    value instanceof Gradient || value instanceof Pattern;
  return {
    expected: "a CSS colour, a gradient or a pattern",
    parse: (value) => isObject(value) ? value : parseColour(String(value)),
    format: (state) => isObject(state[key]) ? state[key] : formatColour(state[key] as Colour),
  };
}

function partOfFont(
  choices: readonly string[],
  write: (value: string) => Partial<Font>,
  read: (font: Font) => string,
): Rule {
  const { expected, parse } = choice(choices);
  return {
    expected,
    parse: (value, state) => parse(value, state) && { ...state.font, ...write(String(value)) },
    format: (state) => read(state.font),
    key: "font",
  };
}

const SWITCH: Rule = { expected: "true or false", parse: Boolean };
const POSITIVE = number("a number above 0", (value) => value > 0);
const LENGTH: Rule = {
  expected: 'a length with a unit, such as "2px"',
  parse: (value) => Number.isFinite(parseLength(String(value), 1)) ? String(value) : undefined,
};

const RULES: Readonly<Record<keyof CanvasStyles, Rule>> = {
  fillStyle: paint("fillStyle"),
  strokeStyle: paint("strokeStyle"),
  globalAlpha: number("a number from 0 to 1", (value) => value >= 0 && value <= 1),
  globalCompositeOperation: choice(COMPOSITES),
  antialias: SWITCH,
  imageSmoothingEnabled: SWITCH,
  imageSmoothingQuality: choice(["low", "medium", "high"]),
  lineWidth: POSITIVE,
  lineCap: choice(CAPS),
  lineJoin: choice(JOINS),
  miterLimit: POSITIVE,
  lineDashOffset: number("a number"),
  shadowColor: {
    expected: "a CSS colour",
    parse: (value) => parseColour(String(value)),
    format: (state) => formatColour(state.shadowColor),
  },
  shadowBlur: number("a number of at least 0", (value) => value >= 0),
  shadowOffsetX: number("a number"),
  shadowOffsetY: number("a number"),
  font: {
    expected: 'a CSS font with a size and a family, such as "bold 48px sans-serif"',
    parse: (value) => parseFont(String(value)),
    format: (state) => formatFont(state.font),
  },
  fontKerning: choice(["auto", "normal", "none"]),
  fontStretch: partOfFont(
    STRETCHES,
    (value) => ({ stretch: value as Font["stretch"] }),
    (font) => font.stretch,
  ),
  fontVariantCaps: partOfFont(
    ["normal", "small-caps"],
    (value) => ({ smallCaps: value !== "normal" }),
    (font) => font.smallCaps ? "small-caps" : "normal",
  ),
  fontVariantNumeric: choice(["normal", "tabular-nums"]),
  letterSpacing: LENGTH,
  wordSpacing: LENGTH,
  textAlign: choice(["start", "end", "left", "right", "center"]),
  textBaseline: choice(["top", "hanging", "middle", "alphabetic", "ideographic", "bottom"]),
  direction: choice(["inherit", "ltr", "rtl"]),
  lang: {
    expected: 'a language tag, such as "ja"',
    parse: (value) => /^[a-z\d-]{0,15}$/i.test(String(value)) ? String(value) : undefined,
  },
};

/** Gives a class the style properties. A wrong value is ignored, as on the web, but with a warning. */
export function defineStyles<T extends object>(prototype: T, stateOf: (self: T) => State): void {
  for (const [name, { expected, parse, format, key = name }] of Object.entries(RULES)) {
    const fields = (self: T): Record<string, unknown> =>
      stateOf(self) as State & Record<string, unknown>;
    Object.defineProperty(prototype, name, {
      get(this: T) {
        return format ? format(stateOf(this)) : fields(this)[key];
      },
      set(this: T, value: unknown) {
        const parsed = parse(value, stateOf(this));
        if (parsed !== undefined) fields(this)[key] = parsed;
        else warnOnce(name, `${name} = ${shown(value)} is ignored. It must be ${expected}.`);
      },
    });
  }
}
