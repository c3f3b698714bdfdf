/** Styled text as lines: shaped, broken and cut short. Lengths are in ems. */
import { type ShapedText, type Span, type TextStyle, wrapText } from "../../ffi/canvas/text.ts";
import type { Font } from "../css/font.ts";
import { shape, textStyle } from "../shaping.ts";
import type { Paragraph } from "./markup.ts";
import type { Settings } from "./options.ts";

/** Scripts that put spaces between words, so that a break between two letters splits one. */
const INSIDE_WORD = /^[\d\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}]{2}$/u;

const LONG_TEXT = 500;
const FIRST_PIECE = 32;

let graphemes: Intl.Segmenter | undefined;

/** A paragraph, or a part of one that keeps its direction. */
export class Line {
  readonly stretches: Paragraph;
  readonly text: string;
  readonly #font: Font;
  readonly #style: TextStyle;
  #shaped: ShapedText | undefined;

  private constructor(stretches: Paragraph, font: Font, style: TextStyle) {
    this.stretches = stretches;
    this.text = stretches.map(({ text }) => text).join("");
    this.#font = font;
    this.#style = style;
  }

  static of(paragraph: Paragraph, { font, direction, lang: language }: Settings): Line {
    const line = new Line(paragraph, font, textStyle(font, { direction, language }));
    if (direction !== "auto") return line;
    const found = line.shaped.metrics.rtl ? "rtl" : "ltr";
    return new Line(paragraph, font, textStyle(font, { direction: found, language }));
  }

  get shaped(): ShapedText {
    return this.#shaped ??= shape(this.text, this.#spans(), this.#style);
  }

  get width(): number {
    return this.shaped.metrics.width;
  }

  /** Breaks it to fit. Each part comes with all the text from its start on, for an ellipsis. */
  *wrapped(width: number): Generator<{ line: Line; rest: () => Line; splitsWord: boolean }> {
    for (const [start, end] of this.width <= width ? [[0]] : this.#broken(width)) {
      yield {
        line: end === undefined && start === 0 ? this : this.#with(this.#upTo(end, start)),
        rest: () => this.#with(this.#slice(start)),
        splitsWord: start > 0 && INSIDE_WORD.test(this.text.slice(start - 1, start + 1)),
      };
    }
  }

  /** As much of it as fits with an ellipsis. */
  shortened(width: number, how: Settings["ellipsis"]): Line {
    const { text } = this;
    graphemes ??= new Intl.Segmenter(undefined, { granularity: "grapheme" });
    const letters = [...Array.from(graphemes.segment(text), ({ index }) => index), text.length];
    const cut = (end: number, resume: number): Line => {
      const kept = this.#upTo(end);
      return this.#with([...kept, { ...kept[kept.length - 1], text: "…" }, ...this.#slice(resume)]);
    };
    const ending = (ends: number[], resume = text.length): Line | undefined =>
      lastThatFits(ends.map((end) => () => cut(end, resume)), width);
    const name = Math.max(text.lastIndexOf("/"), text.lastIndexOf("\\"));
    const words = (): number[] => letters.filter((at) => at > 0 && /^\s?$/.test(text.charAt(at)));
    const preferred = how === "word"
      ? ending(words())
      : how === "path" && name >= 0
      ? ending(letters.filter((at) => at <= name), name) ??
        // Even the file's name is too long, so its end is what is kept.
        lastThatFits(
          letters.filter((at) => at > name).reverse().map((at) => () => cut(0, at)),
          width,
        )
      : undefined;
    return preferred ?? ending(letters) ?? this.#with(this.#slice(0, 0));
  }

  /** Pango shapes all that is left again after each break, so a long text is given in pieces. */
  *#broken(width: number): Generator<[start: number, end?: number]> {
    for (let start = 0, size = this.text.length > LONG_TEXT ? FIRST_PIECE : LONG_TEXT;;) {
      const [from, isLast] = [start, start + size >= this.text.length];
      const piece = this.#with(this.#slice(from, from + size));
      const starts = wrapText(piece.text, piece.#spans(), this.#style, width);
      // The last two breaks may be there only because the piece ends.
      for (const next of starts.slice(1, isLast ? undefined : -2)) {
        yield [start, from + next];
        start = from + next;
      }
      if (isLast) return yield [start];
      if (starts.length < 8) size *= 2;
    }
  }

  #with(stretches: Paragraph): Line {
    return new Line(stretches, this.#font, this.#style);
  }

  #spans(): Span[] {
    const { weight, italic } = this.#font;
    let end = 0;
    return this.stretches.map(({ text, look }) => ({
      end: end += text.length,
      weight: look.bold ? (weight < 600 ? 700 : 900) : weight,
      italic: italic !== Boolean(look.italic),
    }));
  }

  /** A slice, without the spaces at its end. */
  #upTo(end: number | undefined, start = 0): Paragraph {
    return this.#slice(start, start + this.text.slice(start, end).trimEnd().length);
  }

  #slice(start: number, end = this.text.length): Paragraph {
    const parts = [];
    let at = 0;
    for (const stretch of this.stretches) {
      const from = at;
      if (from >= end) break;
      if ((at += stretch.text.length) <= start) continue;
      const text = stretch.text.slice(Math.max(0, start - from), end - from);
      if (text) parts.push({ ...stretch, text });
    }
    return parts.length > 0 ? parts : [{ ...this.stretches[0], text: "" }];
  }
}

/** The candidates grow longer, and only those that the search looks at are made. */
function lastThatFits(candidates: readonly (() => Line)[], width: number): Line | undefined {
  let best;
  for (let low = 0, high = candidates.length; low < high;) {
    const middle = (low + high) >> 1;
    const line = candidates[middle]();
    if (line.width <= width) [best, low] = [line, middle + 1];
    else high = middle;
  }
  return best;
}
