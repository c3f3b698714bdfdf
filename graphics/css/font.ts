/** Fonts and lengths as CSS spells them. */
import { Memo } from "../memo.ts";

/** The values of `fontStretch`, in the order of OpenType's width classes. */
export const STRETCHES = [
  "ultra-condensed",
  "extra-condensed",
  "condensed",
  "semi-condensed",
  "normal",
  "semi-expanded",
  "expanded",
  "extra-expanded",
  "ultra-expanded",
] as const;

/** What the `font` shorthand says. */
export interface Font {
  readonly families: readonly string[];
  /** In pixels. */
  readonly size: number;
  readonly weight: number;
  readonly italic: boolean;
  readonly smallCaps: boolean;
  readonly stretch: typeof STRETCHES[number];
}

const PIXELS = new Map(Object.entries(
  { px: 1, pt: 4 / 3, pc: 16, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 96 / 101.6, rem: 16 },
));
const WEIGHTS = new Map(Object.entries({ bold: 700, bolder: 700, lighter: 100 }));
const SIZES = new Map(Object.entries({
  "xx-small": 9,
  "x-small": 10,
  "small": 13,
  "medium": 16,
  "large": 18,
  "x-large": 24,
  "xx-large": 32,
  "xxx-large": 48,
}));

/** A length in pixels, where an em is `em` of them. NaN if the text isn't one. */
export function parseLength(text: string, em: number): number {
  const [, digits, unit] =
    /^([+-]?(?:\d+|\d*\.\d+)(?:e[+-]?\d+)?)([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  return Number(digits) * (unit === "em" ? em : PIXELS.get(unit) ?? NaN);
}

/** A canvas's relative sizes count from its default font, of 10 pixels. */
function parseSize(word: string): number {
  return SIZES.get(word) ??
    (word.endsWith("%") ? parseLength(`${word.slice(0, -1)}em`, 10) / 100 : parseLength(word, 10));
}

function parseFamilies(text: string): string[] | undefined {
  const families = [];
  const pattern = /\s*(?:"([^"\0]+)"\s*|'([^'\0]+)'\s*|([^\s"',;\d\0][^"',;\0]*))(,|$)/y;
  for (let match; (match = pattern.exec(text));) {
    families.push(match[1] ?? match[2] ?? match[3].trim().replace(/\s+/g, " "));
    if (match[4] === "") return families;
  }
}

function parse(text: string): Font | undefined {
  let [weight, italic, smallCaps] = [400, false, false];
  let stretch: Font["stretch"] = "normal";
  // A canvas ignores the line height that may follow the size.
  for (const match of text.matchAll(/\s*([^\s/"']+)(?:\s*\/\s*[^\s"']+)?/gy)) {
    const word = match[1].toLowerCase();
    const size = parseSize(word);
    if (size >= 0 && size < Infinity) {
      const families = parseFamilies(text.slice(match.index + match[0].length));
      return families && { families, size, weight, italic, smallCaps, stretch };
    }
    const number = WEIGHTS.get(word) ?? Number(word);
    if (number >= 1 && number <= 1000) weight = Math.round(number);
    else if (word === "italic" || word === "oblique") italic = true;
    else if (word === "small-caps") smallCaps = true;
    else if (word !== "normal") {
      const found = STRETCHES.find((name) => name === word);
      if (!found) return;
      stretch = found;
    }
  }
}

const parsed = new Memo<Font | undefined>(256);

/** The font, or nothing if the text isn't one. */
export function parseFont(text: string): Font | undefined {
  return parsed.get(text, parse);
}

/** As a browser's canvas gives a font back. */
export function formatFont({ families, size, weight, italic, smallCaps, stretch }: Font): string {
  const quoted = (name: string): string =>
    /^[a-z][\w-]*$/i.test(name) ? name : name.includes('"') ? `'${name}'` : `"${name}"`;
  return [
    italic && "italic",
    weight !== 400 && (weight === 700 ? "bold" : weight),
    smallCaps && "small-caps",
    stretch !== "normal" && stretch,
    `${size}px`,
    families.map(quoted).join(", "),
  ].filter(Boolean).join(" ");
}
