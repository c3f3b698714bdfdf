/** Styled text in a box. */
import { insideOf } from "../canvas/context.ts";
import { Outline } from "../canvas/outline.ts";
import { outlineOf, Path2D } from "../canvas/path.ts";
import type { State } from "../canvas/state.ts";
import type { PointerTarget, Surface } from "../canvas/surface.ts";
import type { CanvasRenderingContext2D } from "../canvas/types.ts";
import { warnOnce } from "../complain.ts";
import { parseColour } from "../css/colour.ts";
import type { Box } from "../frame.ts";
import { apply, finite, invert, type Matrix } from "../matrix.ts";
import { shapingMemos } from "../shaping.ts";
import { type Layout, layOut, type PlacedLine } from "./layout.ts";
import { parseMarkup } from "./markup.ts";
import { type LabelOptions, type Settings, settingsOf } from "./options.ts";

/** One line of a label, measured from the label's top left corner. */
export interface LabelLine extends Box {
  /** What it shows, without codes. */
  readonly text: string;
  /** How far down its baseline is. */
  readonly baseline: number;
}

const BACKSPACE_ADVICE =
  String.raw`a label's text has a backspace, which is what "\b" means in a ` +
  "JavaScript string. For bold, double the backslash or use the markup tag.";

function holds({ x, y, width, height }: Box, atX: number, atY: number): boolean {
  return atX >= x && atX < x + width && atY >= y && atY < y + height;
}

/**
 * Text with styles and links, laid out in a box. Make it once and draw it on every frame: it is
 * laid out again only when it changes.
 *
 * @example
 * ```ts
 * import { Canvas } from "airchain";
 * import { Label, markup } from "airchain/graphics";
 *
 * const label = new Label(markup`\b${"Ada Lovelace"}\b\|Mathematician`, {
 *   font: "40px sans-serif",
 *   padding: [12, 24],
 *   background: ["#123", "#012"],
 * });
 * label.draw(new Canvas(640, 360).getContext("2d"), 40, 200);
 * ```
 */
export class Label {
  /** The number of the link that shows its hover form. A window's pointer sets it. */
  hovered: number | undefined;
  #text: string;
  #options: LabelOptions;
  #settings: Settings;
  #layouts = new Map<number | undefined, Layout>();
  #fonts: unknown;
  #pressed: number | undefined;

  /** Makes a label. Pass text from elsewhere through `markup`, or set `codes` to false. */
  constructor(text: string, options: LabelOptions = {}) {
    this.#text = String(text);
    this.#settings = settingsOf(options);
    this.#options = { ...options };
  }

  /** Its text, with its codes. */
  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    if (String(text) !== this.#text) this.#layouts.clear();
    this.#text = String(text);
  }

  /** Changes the options that are given. `undefined` returns one to its default. */
  set(changes: LabelOptions): void {
    const options = { ...this.#options, ...changes };
    this.#settings = settingsOf(options);
    this.#options = options;
    this.#layouts.clear();
  }

  /** The box's width. */
  get width(): number {
    return this.#layout(this.hovered).width;
  }

  /** The box's height. */
  get height(): number {
    return this.#layout(this.hovered).height;
  }

  /** The font's size, after any shrinking. */
  get fontSize(): number {
    return this.#layout(this.hovered).fontSize;
  }

  /** The lines that it shows. */
  get lines(): LabelLine[] {
    return this.#layout(this.hovered).lines.map(({ line, ...place }) => ({
      text: line.text,
      ...place,
    }));
  }

  /** The number of the link at a point, which is measured from the label's top left corner. */
  linkAt(x: number, y: number): number | undefined {
    const find = (layout: Layout): number | undefined =>
      holds({ ...layout, x: 0, y: 0 }, x, y)
        ? layout.links.find((box) => holds(box, x, y))?.id
        : undefined;
    const [shown, resting] = [find(this.#layout(this.hovered)), find(this.#layout(undefined))];
    // A hover form that is shorter than its link must not slip from under the pointer, and flicker.
    return resting !== undefined && resting === this.hovered ? resting : shown;
  }

  /**
   * Draws it with its top left corner at a point, under the context's transform, clip and alpha.
   * The context's shadow falls from the background, or from the text if there is none.
   */
  draw(ctx: CanvasRenderingContext2D, x: number, y: number): void {
    const { surface } = insideOf(ctx);
    const { width, height, fontSize, lines, links, overflows } = this.#layout(this.hovered);
    const { background, radius } = this.#settings;
    if (!finite(x, y)) return;
    ctx.save();
    ctx.translate(x, y);
    const { state } = insideOf(ctx);
    const box = new Path2D();
    if (background || overflows) box.roundRect(0, 0, width, height, radius);
    if (background) {
      surface.fill(state, background(height), new Outline(state.matrix).append(outlineOf(box)));
      ctx.shadowColor = "transparent";
    }
    if (overflows) ctx.clip(box);
    for (const line of lines) this.#drawLine(surface, state, line, fontSize);
    if (links.length > 0 || this.hovered !== undefined) {
      surface.targets?.push(this.#target(state.matrix));
    }
    ctx.restore();
  }

  #drawLine(surface: Surface, state: State, { line, x, baseline }: PlacedLine, size: number): void {
    const { shaped, stretches } = line;
    const { underline, strike, thickness } = shaped.metrics;
    const { color, colorCodes } = this.#settings;
    stretches.forEach(({ look }, span) => {
      const paint = look.colour && colorCodes ? parseColour(look.colour)! : color;
      surface.text(state, paint, shaped, [size, 0, 0, size, x, baseline], span);
      const rules = [...look.underline ? [underline] : [], ...look.strike ? [strike] : []];
      for (const middle of rules) {
        const bars = new Outline(state.matrix);
        for (const run of shaped.runs.filter((run) => run.span === span)) {
          bars.rect(
            x + run.x * size,
            baseline + (middle - thickness / 2) * size,
            run.width * size,
            thickness * size,
          );
        }
        surface.fill(state, paint, bars);
      }
    });
  }

  /** Follows the pointer over the label, as it was drawn under this transform. */
  #target(matrix: Matrix): PointerTarget {
    return ({ action, button, x, y }, covered) => {
      const link = covered ? undefined : this.linkAt(...apply(invert(matrix), x, y));
      const [entered, pressed] = [link !== this.hovered, this.#pressed];
      const released = action === "pointer-up" && button === 0;
      this.hovered = link;
      if (action === "pointer-down" && button === 0) this.#pressed = link;
      if (released) this.#pressed = undefined;
      if (entered) this.#settings.onHover?.(link);
      if (released && link !== undefined && link === pressed) this.#settings.onClick?.(link);
      return link !== undefined;
    };
  }

  #layout(hovered: number | undefined): Layout {
    if (this.#fonts !== shapingMemos()) this.#layouts.clear();
    this.#fonts = shapingMemos();
    let layout = this.#layouts.get(hovered);
    if (!layout) {
      if (this.#text.includes("\b")) warnOnce("backspace", BACKSPACE_ADVICE);
      layout = layOut(parseMarkup(this.#text, this.#settings.codes, hovered), this.#settings);
      this.#layouts.set(hovered, layout);
    }
    return layout;
  }
}
