/** The 2D context. `types.ts` documents what a script sees of it. */
import { AirchainError } from "../../core/errors.ts";
import { check, checkChoice, shown, warnOnce } from "../complain.ts";
import { bitmapOf } from "../image.ts";
import { apply, finite, fromInit, invert, type Matrix, multiply } from "../matrix.ts";
import type { Canvas } from "./canvas.ts";
import { Outline } from "./outline.ts";
import { Gradient, Pattern } from "./paint.ts";
import { CanvasPath, outlineOf, Path2D } from "./path.ts";
import { blankData, drawBitmap, getData, luminanceOf, putData, touches } from "./pixels.ts";
import { type Clip, DEFAULT_STATE, defineStyles, type State } from "./state.ts";
import { filterOf, type Surface } from "./surface.ts";
import { measureText, placeText } from "./text.ts";
import type * as web from "./types.ts";

/** What the web's context has and this one lacks, with what to use instead. */
const LEFT_OUT = {
  filter: "Use shadows, or prepare the image beforehand.",
  createConicGradient: "Use a linear or a radial gradient, or pie().",
  drawFocusIfNeeded: "Video has no focus.",
  getContextAttributes: "Every canvas is 8-bit sRGB with alpha.",
  isContextLost: "A context is never lost.",
  textRendering: "Text is always drawn with geometric precision.",
};

type Api = web.CanvasRenderingContext2D;

/** What labels, borders and sprites record their commands with. */
export let insideOf: (ctx: Api) => { readonly surface: Surface; readonly state: State };

/** Makes the context that draws on a surface. */
export function createContext(canvas: Canvas, surface: Surface): Api {
  return new Context(canvas, surface) as Context & web.CanvasStyles;
}

class Context extends CanvasPath implements Omit<Api, keyof web.CanvasStyles> {
  readonly canvas: Canvas;
  readonly #surface: Surface;
  #state: State = { ...DEFAULT_STATE };
  #saved: State[] = [];

  static {
    insideOf = (ctx) => {
      check(ctx instanceof Context, "the context", ctx, 'what getContext("2d") or overlay() gives');
      return { surface: ctx.#surface, state: ctx.#state };
    };
    defineStyles(Context.prototype, (ctx) => ctx.#state);
    for (const [name, advice] of Object.entries(LEFT_OUT)) {
      const refuse = (): never => {
        throw new AirchainError("usage", `Airchain's canvas has no ${name}. ${advice}`);
      };
      const isProperty = name === "filter" || name === "textRendering";
      Object.defineProperty(
        Context.prototype,
        name,
        isProperty ? { set: refuse } : { value: refuse },
      );
    }
  }

  constructor(canvas: Canvas, surface: Surface) {
    super();
    this.canvas = canvas;
    this.#surface = surface;
    this.resetTransform();
  }

  save(): void {
    this.#saved.push({ ...this.#state });
  }

  restore(): void {
    const saved = this.#saved.pop();
    if (saved) this.#enter(saved);
  }

  reset(): void {
    this.#saved = [];
    this.#enter({ ...DEFAULT_STATE, matrix: this.#surface.scale });
    this.beginPath();
    this.#surface.clear();
  }

  /** Goes back to an earlier state, and lets go of the masks that were set since. */
  #enter(state: State): void {
    for (
      let clip: Clip | undefined = this.#state.clip;
      clip && clip !== state.clip;
      clip = clip.parent
    ) {
      clip.mask?.[Symbol.dispose]();
    }
    this.#state = state;
    outlineOf(this).matrix = state.matrix;
  }

  translate(x: number, y: number): void {
    this.transform(1, 0, 0, 1, x, y);
  }

  scale(x: number, y: number): void {
    this.transform(x, 0, 0, y, 0, 0);
  }

  rotate(angle: number): void {
    this.transform(Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle), 0, 0);
  }

  transform(a: number, b: number, c: number, d: number, e: number, f: number): void {
    this.#setMatrix(this.#state.matrix, [a, b, c, d, e, f]);
  }

  setTransform(...values: [DOMMatrix2DInit?] | [...Matrix]): void {
    this.#setMatrix(this.#surface.scale, values.length === 6 ? values : fromInit(values[0]));
  }

  resetTransform(): void {
    this.setTransform();
  }

  getTransform(): DOMMatrix {
    const matrix = multiply(invert(this.#surface.scale), this.#state.matrix);
    return new DOMMatrix(matrix.map((value) => value + 0));
  }

  #setMatrix(base: Matrix, change: Matrix): void {
    if (finite(...change)) outlineOf(this).matrix = this.#state.matrix = multiply(base, change);
  }

  setLineDash(segments: Iterable<number>): void {
    const dashes = Array.from(segments, Number);
    if (dashes.every((dash) => dash >= 0 && dash < Infinity)) {
      this.#state.dashes = dashes.length % 2 ? [...dashes, ...dashes] : dashes;
    } else warnOnce("dash", `setLineDash(${shown(dashes)}) is ignored. Lengths must be 0 or more.`);
  }

  getLineDash(): number[] {
    return [...this.#state.dashes];
  }

  createLinearGradient(x0: number, y0: number, x1: number, y1: number): Gradient {
    return new Gradient(x0, y0, x1, y1);
  }

  createRadialGradient(
    x0: number,
    y0: number,
    r0: number,
    x1: number,
    y1: number,
    r1: number,
  ): Gradient {
    return new Gradient(x0, y0, r0, x1, y1, r1);
  }

  createPattern(
    image: web.CanvasImageSource,
    repetition?: Parameters<Api["createPattern"]>[1],
  ): Pattern {
    return Pattern.repeating(bitmapOf(image), repetition || "repeat");
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    if (!finite(x, y, width, height)) return;
    const state = this.#state;
    this.#surface.fill(state, state.fillStyle, new Outline(state.matrix).rect(x, y, width, height));
  }

  strokeRect(x: number, y: number, width: number, height: number): void {
    if (!finite(x, y, width, height) || (width === 0 && height === 0)) return;
    this.#surface.stroke(this.#state, new Outline(this.#state.matrix).rect(x, y, width, height));
  }

  clearRect(x: number, y: number, width: number, height: number): void {
    if (!finite(x, y, width, height)) return;
    const { matrix, clip, antialias } = this.#state;
    const surface = this.#surface;
    const [[x0, y0], [x1, y1]] = [apply(matrix, x, y), apply(matrix, +x + +width, +y + +height)];
    const coversAll = x0 <= 0 && y0 <= 0 && x1 >= surface.width && y1 >= surface.height;
    if (coversAll && !clip && matrix[1] === 0 && matrix[2] === 0) return surface.clear();
    const state: State = {
      ...DEFAULT_STATE,
      clip,
      antialias,
      globalCompositeOperation: "destination-out",
    };
    surface.fill(state, state.fillStyle, new Outline(matrix).rect(x, y, width, height));
  }

  beginPath(): void {
    outlineOf(this).clear();
  }

  fill(...args: unknown[]): void {
    const path = this.#takePath(args);
    this.#surface.fill(this.#state, this.#state.fillStyle, path, isEvenOdd(args[0]));
  }

  stroke(...args: unknown[]): void {
    const path = this.#takePath(args);
    check(args[0] === undefined, "the path to stroke", args[0], "a Path2D");
    this.#surface.stroke(this.#state, path);
  }

  clip(...args: unknown[]): void {
    const { numbers } = this.#takePath(args);
    const head = [Number(this.#state.antialias), Number(isEvenOdd(args[0])), numbers.length];
    this.#state.clip = { parent: this.#state.clip, numbers: head.concat(numbers) };
  }

  mask(
    image: web.CanvasImageSource,
    x = 0,
    y = 0,
    width: number = image.width,
    height: number = image.height,
    mode: "alpha" | "luminance" = "alpha",
  ): void {
    checkChoice("a mask's mode", mode, ["alpha", "luminance"]);
    const mask = mode === "alpha" ? bitmapOf(image) : luminanceOf(bitmapOf(image));
    if (!finite(x, y, width, height)) return;
    const state = this.#state;
    const matrix = multiply(state.matrix, [width / mask.width, 0, 0, height / mask.height, x, y]);
    state.clip = { parent: state.clip, mask: mask.retain(), numbers: [...matrix, filterOf(state)] };
  }

  isPointInPath(...args: unknown[]): boolean {
    const path = this.#takePath(args);
    const [x, y, rule] = args;
    const evenOdd = isEvenOdd(rule);
    return touches(...apply(this.#surface.scale, Number(x), Number(y)), (surface, lens) => {
      surface.fill(DEFAULT_STATE, DEFAULT_STATE.fillStyle, new Outline(lens).append(path), evenOdd);
    });
  }

  isPointInStroke(...args: unknown[]): boolean {
    const path = this.#takePath(args);
    const [x, y] = args;
    const { matrix, lineWidth, lineCap, lineJoin, miterLimit, lineDashOffset, dashes } =
      this.#state;
    const pen = { lineWidth, lineCap, lineJoin, miterLimit, lineDashOffset, dashes };
    return touches(...apply(this.#surface.scale, Number(x), Number(y)), (surface, lens) => {
      const state = { ...DEFAULT_STATE, ...pen, matrix: multiply(lens, matrix) };
      surface.stroke(state, new Outline(lens).append(path));
    });
  }

  /** Takes off the `Path2D` that leads the arguments, or else gives the current path. */
  #takePath(args: unknown[]): Outline {
    if (!(args[0] instanceof Path2D)) return outlineOf(this);
    return new Outline(this.#state.matrix).append(outlineOf(args.shift() as Path2D));
  }

  fillText(text: string, x: number, y: number, maxWidth?: number): void {
    this.#drawText(this.#state.fillStyle, text, x, y, maxWidth);
  }

  strokeText(text: string, x: number, y: number, maxWidth?: number): void {
    this.#drawText("stroke", text, x, y, maxWidth);
  }

  measureText(text: string): web.TextMetrics {
    return measureText(this.#state, String(text));
  }

  #drawText(
    paint: State["fillStyle"] | "stroke",
    text: string,
    x: number,
    y: number,
    most = Infinity,
  ): void {
    if (!finite(x, y) || !(most > 0)) return;
    const { size } = this.#state.font;
    const placed = placeText(this.#state, String(text));
    const squeeze = Math.min(1, most / Math.abs(placed.shaped.metrics.width * size));
    const placement: Matrix = [size * squeeze, 0, 0, size, +x + placed.x * squeeze, +y + placed.y];
    this.#surface.text(this.#state, paint, placed.shaped, placement);
  }

  drawImage(image: web.CanvasImageSource, ...place: number[]): void {
    const bitmap = bitmapOf(image);
    const count = place.length;
    check([2, 4, 8].includes(count), "the count of drawImage's numbers", count, "2, 4 or 8");
    const size = [bitmap.width, bitmap.height];
    const from = count === 8 ? place.slice(0, 4) : [0, 0, ...size];
    const to = count === 2 ? [...place, ...size] : place.slice(-4);
    drawBitmap(this.#surface, this.#state, bitmap, from, to);
  }

  createImageData(width: number | ImageData, height = NaN): ImageData {
    return typeof width === "object"
      ? blankData(width.width, width.height)
      : blankData(width, height);
  }

  getImageData(x: number, y: number, width: number, height: number): ImageData {
    return getData(this.#surface, [x, y, width, height]);
  }

  putImageData(data: ImageData, x: number, y: number, ...dirty: number[]): void {
    putData(this.#surface, data, x, y, dirty);
  }
}

function isEvenOdd(rule: unknown = "nonzero"): boolean {
  return checkChoice("a fill rule", rule, ["nonzero", "evenodd"]) === "evenodd";
}
