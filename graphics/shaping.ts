/** From a CSS font and a string to glyphs, with what was shaped lately kept. */
import {
  addedFonts,
  matchFont,
  ShapedText,
  type Span,
  type TextStyle,
} from "../ffi/canvas/text.ts";
import { AC_DIRECTION_AUTO, AC_DIRECTION_LTR, AC_DIRECTION_RTL } from "../ffi/generated/canvas.ts";
import { warnOnce } from "./complain.ts";
import { type Font, STRETCHES } from "./css/font.ts";
import { Memo } from "./memo.ts";

/** What shapes text besides its font. Spacing is in the font's pixels. */
export interface Setting {
  readonly direction: "ltr" | "rtl" | "auto";
  readonly language?: string;
  readonly letterSpacing?: number;
  readonly wordSpacing?: number;
  readonly kerning?: boolean;
  readonly tabularNumbers?: boolean;
}

const DIRECTIONS = { ltr: AC_DIRECTION_LTR, rtl: AC_DIRECTION_RTL, auto: AC_DIRECTION_AUTO };
const GENERIC = /^(?:ui-)?(serif|sans-serif|monospace)$|^(cursive|fantasy|system-ui|emoji|math)$/i;

interface Memos {
  readonly fonts: unknown;
  readonly families: Memo<string>;
  readonly texts: Memo<ShapedText>;
  /** How each plain text was last shaped. Most come again alike, and then need no key made. */
  readonly lately: Memo<{ font?: Font; setting?: Setting; shaped?: ShapedText }>;
}

function emptyMemos(): Memos {
  return {
    fonts: addedFonts(),
    families: new Memo(256),
    texts: new Memo(512),
    lately: new Memo(128),
  };
}

let memos = emptyMemos();

/** What is remembered. Loading a font starts it afresh, as a new object. */
export function shapingMemos(): Memos {
  return memos.fonts === addedFonts() ? memos : memos = emptyMemos();
}

/** The families of a list that are there. Warns if the first, which its author saw, is not. */
function installed(families: readonly string[]): string {
  const present = families.flatMap((family) => {
    const generic = GENERIC.exec(family);
    if (generic) return [generic[1] ?? generic[2]];
    return matchFont(family) === family ? [family] : [];
  });
  const [first] = families;
  if (present[0] === first || GENERIC.test(first)) return present.join();
  const substitute = matchFont(present[0] ?? first);
  warnOnce(
    `font ${first.toLowerCase()}`,
    `there is no font "${first}", so "${substitute}" is used. Install it, or load it with loadFont().`,
  );
  return present.join() || substitute;
}

export function textStyle(font: Font, setting: Setting): TextStyle {
  const inEms = (pixels = 0): number => Math.max(-1000, Math.min(1000, pixels / font.size || 0));
  return {
    families: shapingMemos().families.get(font.families.join(), () => installed(font.families)),
    language: setting.language ?? "",
    letterSpacing: inEms(setting.letterSpacing),
    wordSpacing: inEms(setting.wordSpacing),
    stretch: STRETCHES.indexOf(font.stretch) + 1,
    direction: DIRECTIONS[setting.direction],
    kerning: setting.kerning ?? true,
    smallCaps: font.smallCaps,
    tabularNumbers: setting.tabularNumbers ?? false,
  };
}

/** Shapes one line. The result serves every size of the font. */
export function shape(text: string, spans: readonly Span[], style: TextStyle): ShapedText {
  let key = Object.values(style).join("\0");
  for (const { end, weight, italic } of spans) key += ` ${end} ${weight} ${italic}`;
  return shapingMemos().texts.get(`${key}\0${text}`, () => new ShapedText(text, spans, style));
}

function isSameSetting(a: Setting, b: Setting): boolean {
  return a.direction === b.direction && a.language === b.language &&
    a.letterSpacing === b.letterSpacing && a.wordSpacing === b.wordSpacing &&
    a.kerning === b.kerning && a.tabularNumbers === b.tabularNumbers;
}

/** Shapes one line that is all in one font. */
export function shapePlain(text: string, font: Font, setting: Setting): ShapedText {
  const last = shapingMemos().lately.get(text, () => ({}));
  if (last.font === font && isSameSetting(last.setting!, setting)) return last.shaped!;
  const span = { end: text.length, weight: font.weight, italic: font.italic };
  const shaped = shape(text, [span], textStyle(font, setting));
  return Object.assign(last, { font, setting, shaped }).shaped;
}
