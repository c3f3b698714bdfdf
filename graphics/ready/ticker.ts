import { mix } from "../animation.ts";
import type { CanvasRenderingContext2D } from "../canvas/types.ts";
import { check, checkChoice, checkNumber } from "../complain.ts";
import type { Box } from "../frame.ts";
import { crossfade, CuedGraphic, type Graphic, type Moment, phase } from "./graphic.ts";
import {
  BAR_HEIGHT,
  baselineIn,
  checkText,
  checkTheme,
  clipTo,
  drawTag,
  fillBox,
  tagWidth,
  THEME,
  type Theme,
} from "./theme.ts";

/** Options for {@linkcode ticker}. */
export interface TickerOptions extends Theme {
  /** Plain texts, which repeat in turn. After an update, those on screen finish their run. */
  readonly items: readonly string[];
  /** A word or two that the items run towards, such as NEWS. Default: none. */
  readonly label?: string;
  /** In 1080ths of the picture's height, each second. Default: 150. */
  readonly speed?: number;
  /** `"rtl"` is for Arabic and Hebrew: the text moves to the right. Default: `"ltr"`. */
  readonly direction?: "ltr" | "rtl";
}

type Options = Required<TickerOptions>;

const SIZE = 32;
const GAP = 72;
const MARK = 10;

/** The items that are on screen. Places are distances along an endless tape. */
class Tape {
  /** The place that is at the far edge of the bar, where items appear. */
  head: number;
  placed: { readonly text: string; readonly start: number; readonly end: number }[] = [];
  readonly entered: number;
  #age: number;
  #items: readonly string[] = [];
  #next = 0;

  /** It starts with the bar mostly full, since text takes ten seconds to cross it. */
  constructor({ entered, safe }: Moment<Options>) {
    this.entered = this.#age = entered;
    this.head = 0.7 * safe.width;
  }

  /** Winds on to a moment, with `length` of the tape in view. */
  wind({ options, age }: Moment<Options>, length: number, measure: (text: string) => number): void {
    const before = this.#age === this.entered ? 0 : this.head;
    this.head += options.speed * (age - this.#age);
    this.#age = age;
    const items = options.items.filter((item) => item.trim());
    // A feed that is polled sends the same items again, which must not restart them.
    if (items.length !== this.#items.length || items.some((item, i) => item !== this.#items[i])) {
      this.#next = items.indexOf(this.placed.at(-1)?.text ?? "") + 1;
      this.#items = items;
    }
    let start = Math.max(this.placed.at(-1)?.end ?? 0, before, this.head - 100 * length);
    while (items.length > 0 && start <= this.head) {
      const text = items[this.#next++ % items.length];
      this.placed.push({ text, start, end: start += measure(text) + GAP });
    }
    this.placed = this.placed.filter(({ end }) => end > this.head - length);
  }
}

function paint(ctx: CanvasRenderingContext2D, moment: Moment<Options>, tape: Tape): void {
  const { options, previous, safe, shown } = moment;
  const [showing, opacity] = crossfade(moment);
  const rtl = showing.direction === "rtl";
  const part = (inset: number, width: number): Box => ({
    x: rtl ? safe.x + safe.width - inset - width : safe.x + inset,
    y: safe.y + safe.height - BAR_HEIGHT,
    width,
    height: BAR_HEIGHT,
  });
  const bar = part(0, safe.width);
  const after = tagWidth(ctx, options, options.label);
  const before = moment.changed === 1 ? after : tagWidth(ctx, previous, previous.label);
  const tag = mix(before, after, phase(moment.changed));
  const run = part(tag, bar.width - tag);
  clipTo(ctx, part(0, bar.width * phase(shown)));
  drawTag(
    ctx,
    showing,
    showing.label,
    part(0, tag),
    previous.label === options.label ? 1 : opacity,
  );
  fillBox(ctx, showing.background, run);
  clipTo(ctx, run);
  ctx.font = `500 ${SIZE}px ${showing.fontFamily}`;
  ctx.direction = showing.direction;
  ctx.textAlign = "start";
  tape.wind(moment, bar.width, (text) => ctx.measureText(text).width);
  const xOf = (place: number): number => part(bar.width - (tape.head - place), 0).x;
  for (const { text, start, end } of tape.placed) {
    ctx.fillStyle = showing.color;
    ctx.fillText(text, xOf(start), baselineIn(bar, SIZE));
    ctx.fillStyle = showing.accent;
    ctx.fillRect(xOf(end - GAP / 2) - MARK / 2, bar.y + (BAR_HEIGHT - MARK) / 2, MARK, MARK);
  }
}

/** Headlines that crawl along the bottom, placed to an eighth of a pixel so that any speed is smooth. */
export function ticker(options: TickerOptions): Graphic<TickerOptions> {
  let tape: Tape | undefined;
  return new CuedGraphic<TickerOptions, Options>({
    name: "ticker",
    defaults: { ...THEME, items: undefined, label: "", speed: 150, direction: "ltr" },
    seconds: [0.7, 0.5],
    check(options) {
      checkTheme("ticker", options);
      check(Array.isArray(options.items), "ticker's items", options.items, "an array of texts");
      for (const item of options.items) checkText("a ticker's item", item);
      checkText("ticker's label", options.label);
      checkNumber("ticker's speed", options.speed, 0, 10000);
      checkChoice("ticker's direction", options.direction, ["ltr", "rtl"]);
    },
    paint(ctx, moment) {
      if (tape?.entered !== moment.entered) tape = new Tape(moment);
      paint(ctx, moment, tape);
    },
  }, options);
}
