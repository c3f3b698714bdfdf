/** Fits a label's lines in its box. */
import type { Box } from "../frame.ts";
import { Line } from "./lines.ts";
import type { Paragraph } from "./markup.ts";
import type { Settings } from "./options.ts";

export interface PlacedLine extends Box {
  readonly line: Line;
  readonly baseline: number;
}

/** Everything is measured from the label's top left corner. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly fontSize: number;
  readonly lines: readonly PlacedLine[];
  readonly links: readonly (Box & { readonly id: number })[];
  /** Whether some of the text lies outside the box. */
  readonly overflows: boolean;
}

/** Text that was measured to fit exactly must not break because of rounding. */
const SLACK = 1e-3;

/** The largest size that fits, to a 256th of the range, or else the smallest. */
function largestSize(smallest: number, largest: number, fits: (size: number) => boolean): number {
  if (smallest === largest || fits(largest)) return largest;
  let size = smallest;
  for (let part = 2; part <= 256; part *= 2) {
    if (fits(size + (largest - smallest) / part)) size += (largest - smallest) / part;
  }
  return size;
}

export function layOut(paragraphs: readonly Paragraph[], settings: Settings): Layout {
  const { padding: [top, right, bottom, left], ellipsis, align } = settings;
  const roomAcross = Math.max(0, (settings.width ?? settings.maxWidth ?? Infinity) - left - right) +
    SLACK;
  const roomDown = Math.max(0, (settings.height ?? Infinity) - top - bottom) + SLACK;
  const whole = paragraphs.map((paragraph) => Line.of(paragraph, settings));
  const { ascent, descent } = Line.of([{ text: "", look: {} }], settings).shaped.metrics;
  const pitch = (ascent + descent) * settings.lineSpacing;
  function* brokenAt(size: number): ReturnType<Line["wrapped"]> {
    for (const line of whole) yield* line.wrapped(settings.wrap ? roomAcross / size : Infinity);
  }
  const fits = (size: number): boolean =>
    brokenAt(size).every(({ line, splitsWord }, index) =>
      (index + 1) * pitch * size <= roomDown && !splitsWord && line.width * size <= roomAcross
    );
  const fontSize = largestSize(settings.smallest, settings.font.size, fits);

  const broken = [...brokenAt(fontSize)];
  const lineHeight = pitch * fontSize;
  const most = ellipsis === "none" ? Infinity : Math.max(1, Math.floor(roomDown / lineHeight));
  const kept = broken.slice(0, most).map(({ line, rest }, index) => {
    if (index === most - 1 && broken.length > most) {
      return rest().shortened(roomAcross / fontSize, ellipsis);
    }
    const tooLong = ellipsis !== "none" && line.width * fontSize > roomAcross;
    return tooLong ? line.shortened(roomAcross / fontSize, ellipsis) : line;
  });
  const textWidth = kept.reduce((widest, line) => Math.max(widest, line.width * fontSize), 0);
  const textHeight = kept.length * lineHeight;
  const width = settings.width ?? Math.min(textWidth + left + right, settings.maxWidth ?? Infinity);
  const height = settings.height ?? textHeight + top + bottom;
  const above = { top: 0, middle: 0.5, bottom: 1 }[settings.verticalAlign];
  const lines = kept.map((line, index): PlacedLine => {
    const rtl = Number(line.shaped.metrics.rtl);
    const before = { left: 0, center: 0.5, right: 1, start: rtl, end: 1 - rtl }[align];
    const x = left + before * (width - left - right - line.width * fontSize);
    const y = top + above * (height - top - bottom - textHeight) + index * lineHeight;
    const baseline = y + (lineHeight + (ascent - descent) * fontSize) / 2;
    return { line, x, y, width: line.width * fontSize, height: lineHeight, baseline };
  });
  const links = lines.flatMap(({ line, x, y, height }) =>
    line.shaped.runs.flatMap((run) => {
      const id = line.stretches[run.span].link;
      return id === undefined
        ? []
        : [{ id, x: x + run.x * fontSize, y, width: run.width * fontSize, height }];
    })
  );
  const overflows = textWidth > roomAcross || textHeight > roomDown;
  return { width, height, fontSize, lines, links, overflows };
}
