/** Paths as a display list has them: moves, lines and cubic curves. */
import * as c from "../../ffi/generated/canvas.ts";
import { apply, IDENTITY, invert, type Matrix, multiply } from "../matrix.ts";

const TURN = 2 * Math.PI;

/** Verbs and their points. Each point goes through `matrix` as it is added. */
export class Outline {
  numbers: number[] = [];
  matrix: Matrix;
  /** Where in `numbers` the last figure's first point is. */
  #start = -1;
  #closed = false;

  constructor(matrix: Matrix = IDENTITY) {
    this.matrix = matrix;
  }

  /** The current point, as it was before `matrix`. */
  get current(): [x: number, y: number] | undefined {
    if (this.#start < 0) return undefined;
    const at = this.#closed ? this.#start : this.numbers.length - 2;
    return apply(invert(this.matrix), this.numbers[at], this.numbers[at + 1]);
  }

  clear(): void {
    this.numbers = [];
    this.#start = -1;
    this.#closed = false;
  }

  move(x: number, y: number): void {
    this.#start = this.numbers.push(c.AC_VERB_MOVE);
    this.#closed = false;
    this.#point(x, y);
  }

  line(x: number, y: number): void {
    if (this.#start < 0) return this.move(x, y);
    this.#verb(c.AC_VERB_LINE);
    this.#point(x, y);
  }

  cubic(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void {
    if (this.#start < 0) this.move(x1, y1);
    this.#verb(c.AC_VERB_CUBIC);
    this.#point(x1, y1);
    this.#point(x2, y2);
    this.#point(x, y);
  }

  quadratic(x1: number, y1: number, x: number, y: number): void {
    const [x0, y0] = this.current ?? [x1, y1];
    this.cubic((x0 + 2 * x1) / 3, (y0 + 2 * y1) / 3, (+x + 2 * x1) / 3, (+y + 2 * y1) / 3, x, y);
  }

  close(): void {
    if (this.#start < 0 || this.#closed) return;
    this.numbers.push(c.AC_VERB_CLOSE);
    this.#closed = true;
  }

  rect(x: number, y: number, width: number, height: number): this {
    this.move(x, y);
    this.line(+x + +width, y);
    this.line(+x + +width, +y + +height);
    this.line(x, +y + +height);
    this.close();
    return this;
  }

  /**
   * Part of the unit circle, as `shape` makes an ellipse of it. A line leads to its start, unless
   * the path is `there` already.
   */
  arc(shape: Matrix, start: number, sweep: number, there = false): void {
    if (!there) this.line(...apply(shape, Math.cos(start), Math.sin(start)));
    // An eighth of a turn strays from the circle by four millionths of its radius.
    const count = Math.ceil(Math.min(Math.abs(sweep), TURN) / (TURN / 8) - 1e-9);
    const handle = 4 / 3 * Math.tan(sweep / count / 4);
    const beside = (angle: number, by: number): [number, number] => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return apply(shape, cos - by * sin, sin + by * cos);
    };
    for (let i = 0; i < count; i++) {
      const [from, to] = [start + sweep * i / count, start + sweep * (i + 1) / count];
      this.cubic(...beside(from, handle), ...beside(to, -handle), ...beside(to, 0));
    }
  }

  /** Adds another outline's figures, moved by `matrix` first. */
  append(other: Outline, matrix: Matrix = IDENTITY): this {
    const own = this.matrix;
    this.matrix = multiply(own, matrix);
    const n = other.numbers;
    for (let i = 0, end = n.length; i < end;) {
      const verb = n[i++];
      if (verb === c.AC_VERB_MOVE) this.move(n[i++], n[i++]);
      else if (verb === c.AC_VERB_LINE) this.line(n[i++], n[i++]);
      else if (verb === c.AC_VERB_CUBIC) this.cubic(n[i++], n[i++], n[i++], n[i++], n[i++], n[i++]);
      else this.close();
    }
    this.matrix = own;
    return this;
  }

  /** What follows a closed figure starts a new one, at the same point. */
  #verb(verb: number): void {
    if (this.#closed) {
      const [x, y] = this.numbers.slice(this.#start, this.#start + 2);
      this.#start = this.numbers.push(c.AC_VERB_MOVE, x, y) - 2;
      this.#closed = false;
    }
    this.numbers.push(verb);
  }

  #point(x: number, y: number): void {
    const m = this.matrix;
    this.numbers.push(m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]);
  }
}

/** The matrix that makes an ellipse of the unit circle. */
export function ellipseMatrix(x: number, y: number, rx: number, ry: number, rotation = 0): Matrix {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [rx * cos, rx * sin, -ry * sin, ry * cos, +x, +y];
}

/** The signed angle that an arc turns through, by Canvas 2D's rules. */
export function sweepOf(start: number, end: number, counterclockwise: boolean): number {
  const sign = counterclockwise ? -1 : 1;
  const ahead = sign * (end - start);
  // Browsers draw arc(x, y, r, 0, 2π, true) as a whole circle, and scripts count on it.
  return sign * (ahead >= 0 ? Math.min(ahead, TURN) : TURN + ahead % TURN);
}
