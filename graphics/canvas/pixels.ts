/** The parts of a context that deal in an image's pixels. */
import { Bitmap, paintable, withPixels } from "../../ffi/canvas/bitmap.ts";
import { MAX_SIDE } from "../../ffi/picture.ts";
import { check } from "../complain.ts";
import { bitmapFromData, copyToData } from "../image.ts";
import { finite, IDENTITY, type Matrix } from "../matrix.ts";
import { Outline } from "./outline.ts";
import { Pattern } from "./paint.ts";
import type { State } from "./state.ts";
import { Surface } from "./surface.ts";

type Rectangle = [x: number, y: number, width: number, height: number];

/** The same rectangle, with no negative side. */
function upright([x, y, width, height]: readonly number[]): Rectangle {
  return [+x + Math.min(0, width), +y + Math.min(0, height), Math.abs(width), Math.abs(height)];
}

/** The part of a rectangle that is on an image, if any is. */
function within(
  [x, y, width, height]: Rectangle,
  image: { width: number; height: number },
): Rectangle | undefined {
  const [left, top] = [Math.max(x, 0), Math.max(y, 0)];
  const [right, bottom] = [Math.min(x + width, image.width), Math.min(y + height, image.height)];
  return left < right && top < bottom ? [left, top, right - left, bottom - top] : undefined;
}

/** Draws the rectangle `from` of a bitmap on the rectangle `to`. */
export function drawBitmap(
  surface: Surface,
  state: State,
  bitmap: Bitmap,
  from: readonly number[],
  to: readonly number[],
): void {
  if (!finite(...from, ...to)) return;
  const [source, target] = [upright(from), upright(to)];
  const seen = within(source, bitmap);
  if (!seen) return;
  const [scaleX, scaleY] = [target[2] / source[2], target[3] / source[3]];
  const placed = (x: number, y: number): [number, number] => [
    target[0] + (x - source[0]) * scaleX,
    target[1] + (y - source[1]) * scaleY,
  ];
  const [x, y, width, height] = seen;
  const [left, top] = [Math.floor(x), Math.floor(y)];
  // Filtering sees only these pixels, so an atlas's neighbouring cell doesn't bleed in.
  const area = within(
    [left, top, Math.ceil(x + width) - left, Math.ceil(y + height) - top],
    bitmap,
  );
  if (!area) return;
  using held = bitmap.retain();
  const paint = new Pattern(held, [scaleX, 0, 0, scaleY, ...placed(left, top)], area);
  const box = new Outline(state.matrix).rect(...placed(x, y), width * scaleX, height * scaleY);
  surface.fill(state, paint, box);
}

/** A clear `ImageData`. The sides' signs are ignored. */
export function blankData(width: number, height: number): ImageData {
  const sides = [width, height].map((side) => Math.abs(Math.trunc(side)));
  const valid = sides.every((side) => side >= 1 && side <= MAX_SIDE);
  check(valid, "the size of image data", [width, height], `from 1 to ${MAX_SIDE} each way`);
  return new ImageData(sides[0], sides[1]);
}

export function getData(surface: Surface, rectangle: Rectangle): ImageData {
  check(finite(...rectangle), "getImageData's rectangle", rectangle, "four numbers");
  const [x, y, width, height] = upright(rectangle.map(Math.trunc));
  const data = blankData(width, height);
  copyToData(surface.snapshot(), x, y, data);
  return data;
}

export function putData(
  surface: Surface,
  data: ImageData,
  x: number,
  y: number,
  dirty: number[],
): void {
  check(
    data?.data instanceof Uint8ClampedArray,
    "image data",
    data,
    "an ImageData of 8-bit pixels",
  );
  check(finite(x, y, ...dirty), "putImageData's place", [x, y, ...dirty], "numbers");
  const whole = [0, 0, data.width, data.height];
  const part = within(upright(dirty.length === 4 ? dirty.map(Math.trunc) : whole), data);
  if (!part) return;
  using bitmap = bitmapFromData(data, part);
  surface.put(bitmap, Math.trunc(x) + part[0], Math.trunc(y) + part[1]);
}

const luminances = new WeakMap<Bitmap, Bitmap>();

/** A bitmap whose alpha is this one's brightness. It lives as long as this one does. */
export function luminanceOf(bitmap: Bitmap): Bitmap {
  const known = luminances.get(bitmap);
  if (known) return known;
  const picture = paintable(bitmap.width, bitmap.height);
  withPixels(bitmap.picture, (from) =>
    withPixels(picture, (to) => {
      to.fill(0);
      for (let i = 0; i < to.length; i += 4) {
        to[i + 3] = 0.0722 * from[i] + 0.7152 * from[i + 1] + 0.2126 * from[i + 2] + 0.5;
      }
    }));
  luminances.set(bitmap, new Bitmap(picture));
  return luminances.get(bitmap)!;
}

/**
 * Whether a drawing touches a point of the canvas. `draw` gets a canvas of one pixel, and the
 * matrix that magnifies the point onto it. So the answer is the painter's own.
 */
export function touches(
  x: number,
  y: number,
  draw: (surface: Surface, lens: Matrix) => void,
): boolean {
  if (!finite(x, y)) return false;
  const power = 64;
  const surface = new Surface(1, 1, IDENTITY);
  draw(surface, [power, 0, 0, power, 0.5 - power * x, 0.5 - power * y]);
  const alpha = withPixels(surface.snapshot().picture, (bytes) => bytes[3]);
  surface.clear();
  return alpha > 0;
}
