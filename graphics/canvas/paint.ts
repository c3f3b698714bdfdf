/** What shapes are filled with: colours, gradients and patterns. */
import type { Bitmap } from "../../ffi/canvas/bitmap.ts";
import type { DisplayList } from "../../ffi/canvas/list.ts";
import * as c from "../../ffi/generated/canvas.ts";
import { checkChoice, checkNumber } from "../complain.ts";
import { checkColour, type Colour } from "../css/colour.ts";
import { finite, fromInit, IDENTITY, type Matrix, multiply } from "../matrix.ts";
import type { CanvasGradient, CanvasPattern } from "./types.ts";

/** A rectangle of an image's whole pixels. */
export type Area = readonly [x: number, y: number, width: number, height: number];

export type Paint = Colour | Gradient | Pattern;

export class Gradient implements CanvasGradient {
  readonly #geometry: readonly number[];
  readonly #stops: (readonly [offset: number, ...Colour])[] = [];

  /** Takes two points for a linear gradient, or two circles for a radial one. */
  constructor(...geometry: number[]) {
    const radial = geometry.length === 6;
    this.#geometry = geometry.map((value, index) =>
      radial && index % 3 === 2
        ? checkNumber("a gradient's radius", value, 0)
        : checkNumber("a gradient's coordinate", value)
    );
  }

  addColorStop(offset: number, color: string): void {
    checkNumber("a colour stop's offset", offset, 0, 1);
    const after = this.#stops.findLastIndex((stop) => stop[0] <= offset);
    this.#stops.splice(after + 1, 0, [offset, ...checkColour("a colour stop", color)]);
  }

  record(list: DisplayList, matrix: Matrix): void {
    const kind = this.#geometry.length === 6 ? c.AC_PAINT_RADIAL : c.AC_PAINT_LINEAR;
    list.add(kind, ...matrix, ...this.#geometry, this.#stops.length);
    for (const stop of this.#stops) list.addAll(stop);
  }
}

const EXTENDS = {
  "repeat": [c.AC_EXTEND_REPEAT, c.AC_EXTEND_REPEAT],
  "repeat-x": [c.AC_EXTEND_REPEAT, c.AC_EXTEND_CLEAR],
  "repeat-y": [c.AC_EXTEND_CLEAR, c.AC_EXTEND_REPEAT],
  "no-repeat": [c.AC_EXTEND_CLEAR, c.AC_EXTEND_CLEAR],
};

export class Pattern implements CanvasPattern {
  readonly #bitmap: Bitmap;
  readonly #area: Area;
  readonly #extend: readonly number[];
  #matrix: Matrix;

  /** The caller keeps the bitmap alive. By default, the area's edge goes on for ever. */
  constructor(
    bitmap: Bitmap,
    matrix: Matrix,
    area: Area = [0, 0, bitmap.width, bitmap.height],
    extend: readonly number[] = [c.AC_EXTEND_EDGE, c.AC_EXTEND_EDGE],
  ) {
    this.#bitmap = bitmap;
    this.#matrix = matrix;
    this.#area = area;
    this.#extend = extend;
  }

  /** A script's pattern. It can't be disposed, so the garbage collector frees the bitmap. */
  static repeating(bitmap: Bitmap, repetition: keyof typeof EXTENDS): Pattern {
    checkChoice("a pattern's repetition", repetition, Object.keys(EXTENDS));
    return new Pattern(bitmap.retain(), IDENTITY, undefined, EXTENDS[repetition]);
  }

  setTransform(transform?: DOMMatrix2DInit): void {
    const matrix = fromInit(transform);
    if (finite(...matrix)) this.#matrix = matrix;
  }

  record(list: DisplayList, matrix: Matrix, filter: number): void {
    const image = list.numberOf(this.#bitmap);
    list.add(c.AC_PAINT_IMAGE, ...multiply(matrix, this.#matrix), image, ...this.#area);
    list.add(filter, ...this.#extend);
  }
}
