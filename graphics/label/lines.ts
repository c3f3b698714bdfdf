/** Styled text as lines: shaped, broken and cut short. Lengths are in ems. */
import { type ShapedText, type Span, type TextStyle, wrapText } from "../../ffi/canvas/text.ts";
import type { Font } from "../css/font.ts";
import { shape, textStyle } from "../shaping.ts";
import type { Paragraph } from "./markup.ts";
import type { Settings } from "./options.ts";

/** Scripts that put spaces between words, so that a break between two letters splits one. */
const INSIDE_WORD = /^[\d\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}]{2}$/u;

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
  wrapped(width: number): { line: Line; rest: () => Line; splitsWord: boolean }[] {
    const starts = this.width <= width
      ? [0]
      : wrapText(this.text, this.#spans(), this.#style, width);
    return starts.map((start, index) => {
      const end = starts[index + 1];
      return {
        line: end === undefined && start === 0 ? this : this.#with(this.#upTo(end, start)),
        rest: () => this.#with(this.#slice(start)),
        splitsWord: start > 0 && INSIDE_WORD.test(this.text.slice(start - 1, start + 1)),
      };
    });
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
    let at = 0;
    const parts = this.stretches.map((stretch) => {
      const text = stretch.text.slice(Math.max(0, start - at), Math.max(0, end - at));
      at += stretch.text.length;
      return { ...stretch, text };
    }).filter(({ text }) => text);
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
