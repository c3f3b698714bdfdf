/** Borders and plates that fit any box, made from one small image. */
import { MAX_SIDE } from "../ffi/picture.ts";
import { Canvas } from "./canvas/canvas.ts";
import { insideOf } from "./canvas/context.ts";
import type { CanvasImageSource, CanvasRenderingContext2D } from "./canvas/types.ts";
import { check, checkChoice, checkKeys } from "./complain.ts";
import { bitmapOf } from "./image.ts";
import { finite, snapToPixel } from "./matrix.ts";
import { type Sides, sidesOf } from "./sides.ts";

/** How an edge fills its length, as in CSS's `border-image-repeat`. */
export type SliceRepeat = "stretch" | "repeat" | "round" | "space";

/** Options for a {@linkcode NineSlice}. */
export interface NineSliceOptions {
  /** How far in from each side the image is cut, in whole pixels of at least 1. */
  readonly slice: Sides;
  /** How thick each side is drawn. Default: as `slice`. */
  readonly width?: Sides;
  /** For both directions, or for across and then down. Default: `"stretch"`. */
  readonly repeat?: SliceRepeat | readonly [SliceRepeat, SliceRepeat];
  /** Whether the middle is drawn. Default: true. */
  readonly fill?: boolean;
  /** An image of the same size. The border shows only where this is opaque. */
  readonly mask?: CanvasImageSource;
}

/** A stretch of the image along one axis, and where it goes. */
type Piece = readonly [from: number, fromSize: number, to: number, toSize: number];

/** Tiles that are finer than this are stretched instead: they could not be told apart. */
const MOST_TILES = 512;

/** Fills `length` from `start` with tiles that are `tile` long, each of the image's `size` at `from`. */
function tiled([from, size, start, length]: Piece, tile: number, repeat: SliceRepeat): Piece[] {
  if (!(length > 0)) return [];
  if (repeat === "stretch" || !(length / tile <= MOST_TILES)) return [[from, size, start, length]];
  const row = (count: number, first: number, step: number, each: number): Piece[] =>
    Array.from({ length: count }, (_, i) => [from, size, start + first + i * step, each]);
  if (repeat === "round") {
    const count = Math.max(1, Math.round(length / tile));
    return row(count, 0, length / count, length / count);
  }
  if (repeat === "space") {
    const count = Math.floor(length / tile + 1e-9);
    const gap = (length - count * tile) / (count + 1);
    return row(count, gap, tile + gap, tile);
  }
  // One tile lies in the middle, and those at the two ends are cut alike.
  const count = 2 * Math.ceil((length / tile - 1) / 2 - 1e-9) + 1;
  return row(count, (length - count * tile) / 2, tile, tile).map(([, , at]) => {
    const [first, last] = [Math.max(at, start), Math.min(at + tile, start + length)];
    return [from + (first - at) * size / tile, (last - first) * size / tile, first, last - first];
  });
}

/** Moves a piece's ends to whole pixels. Two soft edges that met would leave a faint line. */
function snapped([from, size, to, length]: Piece, scale: number, offset: number): Piece {
  const snap = (at: number): number => snapToPixel(at, scale, offset);
  return [from, size, snap(to), snap(to + length) - snap(to)];
}

/**
 * An image cut in nine, as CSS's `border-image` cuts it. The corners keep their shape, and the
 * edges and the middle fill what is left.
 *
 * @example
 * ```ts
 * import { Canvas } from "airchain";
 * import { NineSlice } from "airchain/graphics";
 *
 * const plate = new NineSlice(new Canvas(90, 90), { slice: 30, repeat: "round" });
 * plate.draw(new Canvas(640, 360).getContext("2d"), 40, 40, 400, 120);
 * ```
 */
export class NineSlice {
  readonly #image: Canvas;
  readonly #slice: readonly number[];
  readonly #width: readonly number[];
  readonly #repeat: readonly SliceRepeat[];
  readonly #fill: boolean;

  /** Cuts an image, as it is now. */
  constructor(image: CanvasImageSource, options: NineSliceOptions) {
    checkKeys("NineSlice", options, ["slice", "width", "repeat", "fill", "mask"]);
    const { slice, repeat = "stretch", mask } = options;
    const { width, height } = bitmapOf(image);
    const [top, right, bottom, left] = this.#slice = sidesOf("a border's slice", slice);
    const valid = this.#slice.every((side) => Number.isInteger(side) && side >= 1) &&
      left + right < width && top + bottom < height;
    check(
      valid,
      "a border's slice",
      slice,
      `whole pixels, at least 1, that leave a middle in the ${width}×${height} image`,
    );
    this.#width = sidesOf("a border's width", options.width ?? slice);
    this.#repeat = [0, 1].map((axis) =>
      checkChoice("a border's repeat", Array.isArray(repeat) ? repeat[axis] : repeat, [
        "stretch",
        "repeat",
        "round",
        "space",
      ])
    );
    this.#fill = options.fill ?? true;
    this.#image = new Canvas(width, height);
    const ctx = this.#image.getContext("2d");
    if (mask) {
      const size = `${bitmapOf(mask).width}×${mask.height}`;
      check(
        size === `${width}×${height}`,
        "the size of a border's mask",
        size,
        `its image's, ${width}×${height}`,
      );
      ctx.mask(mask);
    }
    ctx.drawImage(image, 0, 0);
  }

  /** Draws it to fill a box. If the sides are too thick for the box, they all shrink alike. */
  draw(ctx: CanvasRenderingContext2D, x: number, y: number, width: number, height: number): void {
    const { state } = insideOf(ctx);
    if (!finite(x, y, width, height) || width <= 0 || height <= 0) return;
    const [a, b, c, d, e, f] = state.matrix;
    const upright = b === 0 && c === 0;
    // Turned pieces can't be put on whole pixels, so they are joined first, and turned as one.
    if (!upright || state.shadowColor[3] > 0 || state.globalCompositeOperation !== "source-over") {
      using whole = this.#joined(ctx, width, height);
      return ctx.drawImage(whole, x, y, width, height);
    }
    for (const [across, down] of this.#pieces(x, y, width, height)) {
      const [sx, sw, dx, dw] = snapped(across, a, e);
      const [sy, sh, dy, dh] = snapped(down, d, f);
      ctx.drawImage(this.#image, sx, sy, sw, sh, dx, dy, dw, dh);
    }
  }

  /** Uses it as a mask: until `restore()`, drawing shows only where it would be opaque in this box. */
  clip(ctx: CanvasRenderingContext2D, x: number, y: number, width: number, height: number): void {
    if (!finite(x, y, width, height)) return;
    using whole = this.#joined(ctx, width, height);
    ctx.mask(whole, x, y, width, height);
  }

  /** The border on a canvas of its own, as sharp as the context would draw it. */
  #joined(ctx: CanvasRenderingContext2D, width: number, height: number): Canvas {
    const [a, b, c, d] = insideOf(ctx).state.matrix;
    const [across, down] = [width * Math.hypot(a, b), height * Math.hypot(c, d)]
      .map((side) => Math.min(MAX_SIDE / 4, Math.max(1, Math.round(side) || 1)));
    const whole = new Canvas(across, down);
    const own = whole.getContext("2d");
    own.imageSmoothingEnabled = ctx.imageSmoothingEnabled;
    own.scale(across / width, down / height);
    this.draw(own, 0, 0, width, height);
    return whole;
  }

  *#pieces(x: number, y: number, width: number, height: number): Generator<[Piece, Piece]> {
    const [cutTop, cutRight, cutBottom, cutLeft] = this.#slice;
    const sides = this.#width;
    const fit = Math.min(1, width / (sides[1] + sides[3]), height / (sides[0] + sides[2]));
    const [top, right, bottom, left] = sides.map((side) => side * fit);
    const thirds = (
      size: number,
      cuts: number[],
      at: number,
      length: number,
      ends: number[],
    ): Piece[] => [
      [0, cuts[0], at, ends[0]],
      [cuts[0], size - cuts[0] - cuts[1], at + ends[0], length - ends[0] - ends[1]],
      [size - cuts[1], cuts[1], at + length - ends[1], ends[1]],
    ];
    const columns = thirds(this.#image.width, [cutLeft, cutRight], x, width, [left, right]);
    const rows = thirds(this.#image.height, [cutTop, cutBottom], y, height, [top, bottom]);
    // An edge's tiles keep their shape, and the middle's match the top edge's and the left edge's.
    const scale = (pieces: Piece[], index: number): number => {
      const own = (at: number): number => pieces[at][3] / pieces[at][1];
      return index === 1 ? own(0) || own(2) || 1 : own(index);
    };
    for (const [r, row] of rows.entries()) {
      for (const [c, column] of columns.entries()) {
        if (r === 1 && c === 1 && !this.#fill) continue;
        const across = tiled(
          column,
          column[1] * scale(rows, r),
          c === 1 ? this.#repeat[0] : "stretch",
        );
        const down = tiled(row, row[1] * scale(columns, c), r === 1 ? this.#repeat[1] : "stretch");
        for (const piece of across) for (const other of down) yield [piece, other];
      }
    }
  }
}
