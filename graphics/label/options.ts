/** A label's options, and their checks. */
import { Gradient, type Paint, Pattern } from "../canvas/paint.ts";
import type { CanvasGradient, CanvasPattern } from "../canvas/types.ts";
import { check, checkChoice, checkKeys, checkNumber, checkPositive } from "../complain.ts";
import { checkColour } from "../css/colour.ts";
import { type Font, parseFont } from "../css/font.ts";
import { type Sides, sidesOf } from "../sides.ts";

/** Options for a {@linkcode Label}. Gradients and patterns count from the label's top left corner. */
export interface LabelOptions {
  /** A CSS font. Default: `"48px sans-serif"`. */
  readonly font?: string;
  /** What the text is filled with, where no code gives a colour. Default: white. */
  readonly color?: string | CanvasGradient | CanvasPattern;
  /** The box's width, with its padding. Default: what the text needs. */
  readonly width?: number;
  /** The box's height, with its padding. Default: what the text needs. */
  readonly height?: number;
  /** The widest that the box grows, when it has no `width`. Default: no limit. */
  readonly maxWidth?: number;
  /** The space between the box and the text. Default: 0. */
  readonly padding?: Sides;
  /** `"start"` and `"end"` follow each paragraph's direction. Default: `"start"`. */
  readonly align?: "start" | "end" | "left" | "center" | "right";
  /** Default: `"top"`. */
  readonly verticalAlign?: "top" | "middle" | "bottom";
  /** Default: `"auto"`, which goes by each paragraph's first letter. */
  readonly direction?: "auto" | "ltr" | "rtl";
  /** The language, which chooses between Chinese and Japanese forms. */
  readonly lang?: string;
  /** Whether long lines break. Default: true, unless there is an `ellipsis` or `shrink` and no `height`. */
  readonly wrap?: boolean;
  /** Multiplies the font's distance between lines. Default: 1. */
  readonly lineSpacing?: number;
  /** Makes the text smaller until it fits: `true`, or the smallest font size. Default: false. */
  readonly shrink?: boolean | number;
  /**
   * What gives way to "…" in text that still doesn't fit: its last letters, its last words, or the
   * middle of a path. Default: `"none"`, which clips it.
   */
  readonly ellipsis?: "none" | "end" | "word" | "path";
  /** What fills the box. An array of colours is a gradient from top to bottom. Default: nothing. */
  readonly background?: string | readonly string[] | CanvasGradient | CanvasPattern;
  /** The radius of the background's corners. Default: 0. */
  readonly radius?: number;
  /** Whether backslash codes are obeyed. Default: true. */
  readonly codes?: boolean;
  /** Whether colour codes show. Default: true. */
  readonly colorCodes?: boolean;
  /** Called with a link's number when it is clicked in a window. */
  readonly onClick?: (link: number) => void;
  /** Called with a link's number when the pointer enters it, and with nothing when it leaves. */
  readonly onHover?: (link: number | undefined) => void;
}

/** The options, checked, with their defaults. */
export interface Settings
  extends
    Pick<LabelOptions, "width" | "height" | "maxWidth" | "lang" | "onClick" | "onHover">,
    Required<Pick<LabelOptions, "align" | "verticalAlign" | "direction" | "wrap" | "ellipsis">>,
    Required<Pick<LabelOptions, "lineSpacing" | "radius" | "codes" | "colorCodes">> {
  readonly font: Font;
  readonly color: Paint;
  readonly padding: readonly number[];
  readonly smallest: number;
  readonly background: ((height: number) => Paint) | undefined;
}

function paintOf(name: string, value: unknown): Paint {
  return value instanceof Gradient || value instanceof Pattern
    ? value
    : checkColour(name, value as string);
}

function backgroundOf(value: LabelOptions["background"]): Settings["background"] {
  if (value === undefined) return;
  const paints = [value].flat().map((each) => paintOf("a label's background", each));
  check(paints.length > 0, "a label's background", value, "at least one colour");
  if (paints.length === 1) return () => paints[0];
  return (height) => {
    const gradient = new Gradient(0, 0, 0, height);
    (value as string[]).forEach((colour, i) =>
      gradient.addColorStop(i / (paints.length - 1), colour)
    );
    return gradient;
  };
}

const KEYS: readonly (keyof LabelOptions)[] = [
  ...["font", "color", "width", "height", "maxWidth", "padding", "align", "verticalAlign"] as const,
  ...["direction", "lang", "wrap", "lineSpacing", "shrink", "ellipsis", "background"] as const,
  ...["radius", "codes", "colorCodes", "onClick", "onHover"] as const,
];

export function settingsOf(options: LabelOptions): Settings {
  checkKeys("Label", options, KEYS);
  const font = parseFont(String(options.font ?? "48px sans-serif"));
  check(
    !!font && font.size > 0,
    "a label's font",
    options.font,
    'a CSS font, such as "bold 48px sans-serif"',
  );
  for (const key of ["width", "height", "maxWidth", "radius"] as const) {
    if (options[key] !== undefined) checkNumber(`a label's ${key}`, options[key], 0);
  }
  const choice = <Key extends keyof LabelOptions, Value extends LabelOptions[Key]>(
    key: Key,
    ...choices: Value[]
  ): Value => checkChoice(`a label's ${key}`, (options[key] ?? choices[0]) as Value, choices);
  const ellipsis = choice("ellipsis", "none", "end", "word", "path");
  const { shrink = false } = options;
  return {
    ...options,
    font,
    color: paintOf("a label's color", options.color ?? "white"),
    padding: sidesOf("a label's padding", options.padding ?? 0),
    align: choice("align", "start", "end", "left", "center", "right"),
    verticalAlign: choice("verticalAlign", "top", "middle", "bottom"),
    direction: choice("direction", "auto", "ltr", "rtl"),
    // A box that grows downwards always has room to wrap, so these two would never act.
    wrap: options.wrap ??
      (ellipsis !== "path" && (options.height !== undefined || (ellipsis === "none" && !shrink))),
    lineSpacing: checkPositive("a label's lineSpacing", options.lineSpacing ?? 1),
    smallest: shrink === false ? font.size : Math.min(
      font.size,
      shrink === true ? font.size / 50 : checkPositive("a label's shrink", shrink),
    ),
    ellipsis,
    background: backgroundOf(options.background),
    radius: options.radius ?? 0,
    codes: options.codes ?? true,
    colorCodes: options.colorCodes ?? true,
  };
}
