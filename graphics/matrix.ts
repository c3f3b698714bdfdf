/** Affine transforms, as the six numbers that Canvas 2D calls a to f. */

export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

/** The transform that applies `n`, and then `m`. */
export function multiply(m: Matrix, n: Matrix): Matrix {
  return [
    m[0] * n[0] + m[2] * n[1],
    m[1] * n[0] + m[3] * n[1],
    m[0] * n[2] + m[2] * n[3],
    m[1] * n[2] + m[3] * n[3],
    m[0] * n[4] + m[2] * n[5] + m[4],
    m[1] * n[4] + m[3] * n[5] + m[5],
  ];
}

/** The transform that undoes `m`. Its numbers are not finite if there is none. */
export function invert([a, b, c, d, e, f]: Matrix): Matrix {
  const k = 1 / (a * d - b * c);
  return [d * k, -b * k, -c * k, a * k, (c * f - d * e) * k, (b * e - a * f) * k];
}

export function apply(m: Matrix, x: number, y: number): [x: number, y: number] {
  return [m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]];
}

/** Reads a `DOMMatrix`, or an object with some of its fields. */
export function fromInit(m: DOMMatrix2DInit = {}): Matrix {
  return [
    m.a ?? m.m11 ?? 1,
    m.b ?? m.m12 ?? 0,
    m.c ?? m.m21 ?? 0,
    m.d ?? m.m22 ?? 1,
    m.e ?? m.m41 ?? 0,
    m.f ?? m.m42 ?? 0,
  ];
}

/** Whether all are finite. Canvas 2D ignores a call that has any other number. */
export function finite(...numbers: number[]): boolean {
  for (let i = 0; i < numbers.length; i++) if (!Number.isFinite(+numbers[i])) return false;
  return true;
}

/** The nearest coordinate that lands between two pixels, along an axis that is scaled and moved. */
export function snapToPixel(at: number, scale: number, offset: number): number {
  // The nudge makes two sums that should both give a half round the same way.
  return (Math.round(at * scale + offset + 1e-6) - offset) / scale;
}
