import { mix } from "../animation.ts";
import type { CanvasRenderingContext2D } from "../canvas/types.ts";
import { checkChoice, checkNumber } from "../complain.ts";
import { Label } from "../label/label.ts";
import { Memo } from "../memo.ts";
import { crossfade, CuedGraphic, type Graphic, type Moment, phase } from "./graphic.ts";
import {
  BAR_HEIGHT,
  baselineIn,
  checkText,
  checkTheme,
  clipTo,
  fillBox,
  THEME,
  type Theme,
} from "./theme.ts";

/** Options for {@linkcode lowerThird}. Its texts are plain: no code in them is obeyed. */
export interface LowerThirdOptions extends Theme {
  /** The large line: a name or a headline. One that is too long shrinks, and then is cut short. */
  readonly title: string;
  /** The small line under it. Default: none. */
  readonly subtitle?: string;
  /** The side that it stands at. Default: `"left"`. */
  readonly side?: "left" | "right";
  /** How far it stands above the title-safe area's bottom, in 1080ths. Default: 80, clear of a ticker. */
  readonly bottom?: number;
}

type Options = Required<LowerThirdOptions>;

const STRIPE = 12;
const PADDING = 28;
/** `inverse` swaps the plate's colour with the text's. Each row starts to move a little later. */
const ROWS = [
  { key: "title", height: 88, size: 54, weight: 700, inverse: false, delay: 0.1 },
  { key: "subtitle", height: 52, size: 32, weight: 500, inverse: true, delay: 0.25 },
] as const;

type Row = typeof ROWS[number];

function paint(ctx: CanvasRenderingContext2D, moment: Moment<Options>, labels: Memo<Label>): void {
  const { options, previous, shown, safe } = moment;
  const [showing, opacity] = crossfade(moment);
  const maxWidth = safe.width - STRIPE - 2 * PADDING - 2;
  const labelOf = (from: Options, row: Row): Label => {
    const text = from[row.key].replace(/\s+/g, " ").trim();
    const font = `${row.weight} ${row.size}px ${from.fontFamily}`;
    const color = row.inverse ? from.background : from.color;
    const fit = { maxWidth, shrink: 0.7 * row.size, ellipsis: "end", codes: false } as const;
    return labels.get(
      [text, font, color, maxWidth].join("\n"),
      () => new Label(text, { font, color, ...fit }),
    );
  };
  // A plate grows before its longer text appears, and shrinks after its longer text has gone.
  const eased = (from: number, to: number): number =>
    mix(from, to, to > from ? phase(moment.changed, 0, 0.6) : phase(moment.changed, 0.4, 1));
  const rows = ROWS.map((row) => {
    const [before, after] = [labelOf(previous, row).width, labelOf(options, row).width];
    const plate = (text: number): number => text && 2 * Math.ceil(text / 2) + 2 * PADDING;
    const height = eased(before && row.height, after && row.height);
    return { row, width: eased(plate(before), plate(after)), height };
  });
  const total = rows[0].height + rows[1].height;
  const onLeft = showing.side === "left";
  const leftOf = (inset: number, width: number): number =>
    onLeft ? safe.x + inset : safe.x + safe.width - inset - width;
  let y = safe.y + safe.height - eased(previous.bottom, options.bottom) - total;

  const stripe = total * phase(shown, 0, 0.3);
  fillBox(ctx, showing.accent, {
    x: leftOf(0, STRIPE),
    y: y + total - stripe,
    width: STRIPE,
    height: stripe,
  });
  for (const { row, width: full, height } of rows) {
    const width = full * phase(shown, row.delay, row.delay + 0.6);
    const plate = { x: leftOf(STRIPE, width), y, width, height };
    const label = labelOf(showing, row);
    const arrived = phase(shown, row.delay + 0.15, row.delay + 0.75);
    ctx.save();
    fillBox(ctx, row.inverse ? showing.color : showing.background, plate);
    clipTo(ctx, plate);
    ctx.globalAlpha *= arrived * (previous[row.key] === options[row.key] ? 1 : opacity);
    const baseline = baselineIn({ y, height: row.height }, label.fontSize);
    label.draw(
      ctx,
      leftOf(STRIPE + PADDING - 40 * (1 - arrived), label.width),
      baseline - label.lines[0].baseline,
    );
    ctx.restore();
    y += height;
  }
}

/**
 * A name or a headline, with a second line under it.
 *
 * @example
 * ```ts
 * import { overlay } from "airchain";
 * import { lowerThird } from "airchain/graphics";
 *
 * const name = lowerThird({ title: "Ada Lovelace", subtitle: "Mathematician" }).in(1).out(7);
 * const element = overlay(name);
 * ```
 */
export function lowerThird(options: LowerThirdOptions): Graphic<LowerThirdOptions> {
  const labels = new Memo<Label>(8);
  return new CuedGraphic<LowerThirdOptions, Options>({
    name: "lowerThird",
    defaults: { ...THEME, title: undefined, subtitle: "", side: "left", bottom: BAR_HEIGHT + 20 },
    seconds: [0.8, 0.5],
    still: true,
    check(options) {
      checkTheme("lowerThird", options);
      checkText("lowerThird's title", options.title);
      checkText("lowerThird's subtitle", options.subtitle);
      checkChoice("lowerThird's side", options.side, ["left", "right"]);
      checkNumber("lowerThird's bottom", options.bottom, 0, 830);
    },
    paint: (ctx, moment) => paint(ctx, moment, labels),
  }, options);
}
