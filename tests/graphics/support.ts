import { Canvas, type CanvasRenderingContext2D } from "airchain";

/** A context on a new canvas, after `draw`. */
export function drawn(
  width: number,
  height: number,
  draw?: (ctx: CanvasRenderingContext2D) => void,
) {
  const ctx = new Canvas(width, height).getContext("2d");
  draw?.(ctx);
  return ctx;
}

export function pixelsOf(ctx: CanvasRenderingContext2D) {
  return ctx.getImageData(0, 0, ctx.canvas.width, ctx.canvas.height).data as Uint8ClampedArray;
}

export function pixelAt(ctx: CanvasRenderingContext2D, x: number, y: number) {
  return [...ctx.getImageData(x, y, 1, 1).data];
}

/** The bounds of the pixels that pass a test, how many they are, and their centre by alpha. */
export function inkOf(
  ctx: CanvasRenderingContext2D,
  test = (_red: number, _green: number, _blue: number, alpha: number) => alpha > 0,
) {
  const [data, { width }] = [pixelsOf(ctx), ctx.canvas];
  let [left, top, right, bottom, count, mass, moment] = [Infinity, Infinity, 0, 0, 0, 0, 0];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] === 0 || !test(data[i], data[i + 1], data[i + 2], data[i + 3])) continue;
    const [x, y] = [i / 4 % width, Math.floor(i / 4 / width)];
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + 1);
    bottom = y + 1;
    count++;
    mass += data[i + 3] / 255;
    moment += data[i + 3] / 255 * (x + 0.5);
  }
  return { left, top, right, bottom, count, mass, centre: moment / mass };
}

export function near(actual: number, expected: number, tolerance: number, what = "value") {
  if (Math.abs(actual - expected) <= tolerance) return;
  throw new Error(`${what} is ${actual}, and not within ${tolerance} of ${expected}`);
}

/**
 * How far two RGBA pictures differ, in levels of 255, once they are premultiplied. `worst` is the
 * largest difference of any channel's mean over any 3×3 pixels, which forgives the grain of
 * antialiasing but not a moved edge. `mean` is over every channel of every pixel.
 */
export function difference(a: ArrayLike<number>, b: ArrayLike<number>, width: number) {
  const error = new Float32Array(a.length);
  let [sum, worst] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    error[i] = (i & 3) === 3 ? a[i] - b[i] : (a[i] * a[i | 3] - b[i] * b[i | 3]) / 255;
    sum += Math.abs(error[i]);
  }
  const row = 4 * width;
  const three = (at: number) => error[at] + error[at + 4] + error[at + 8];
  for (let i = 0; i < a.length - 2 * row - 8; i++) {
    worst = Math.max(worst, Math.abs(three(i) + three(i + row) + three(i + 2 * row)) / 9);
  }
  return { worst, mean: sum / a.length };
}

/** The warnings that `action` prints. It is synchronous, since test files share the console. */
export function warningsOf(action: () => void) {
  const [original, warnings] = [console.warn, [] as string[]];
  console.warn = (text) => warnings.push(text);
  try {
    action();
  } finally {
    console.warn = original;
  }
  return warnings;
}
