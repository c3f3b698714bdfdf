/**
 * Scenes that any Canvas 2D can draw. Each is sent to a browser as source, so it may use nothing
 * but its arguments.
 */
import { Canvas, type CanvasRenderingContext2D, Path2D } from "airchain";
import { IMAGES } from "./images.ts";
import { PAINTS } from "./paints.ts";
import { SHAPES } from "./shapes.ts";
import { TEXTS } from "./texts.ts";

export const WIDTH = 240;
export const HEIGHT = 160;

export interface Kit {
  Path2D: typeof Path2D;
  canvas(width: number, height: number): Canvas;
  /** 40×40, with four colours and a translucent disc. */
  tile: Canvas;
}

export type Scenes = Record<string, (ctx: CanvasRenderingContext2D, kit: Kit) => void>;

export const SCENES: Scenes = { ...SHAPES, ...PAINTS, ...IMAGES, ...TEXTS };

/** Runs in both places. */
export function makeKit(path: typeof Path2D, canvas: Kit["canvas"]): Kit {
  const tile = canvas(40, 40);
  const ctx = tile.getContext("2d");
  const data = ctx.createImageData(40, 40);
  const colours = [[230, 40, 40], [40, 180, 60], [40, 80, 230], [240, 200, 30]];
  for (let i = 0; i < 1600; i++) {
    const [x, y] = [i % 40, Math.floor(i / 40)];
    const alpha = Math.hypot(x - 19.5, y - 19.5) < 9 ? 110 : 255;
    data.data.set([...colours[Number(x >= 20) + 2 * Number(y >= 20)], alpha], 4 * i);
  }
  ctx.putImageData(data, 0, 0);
  return { Path2D: path, canvas, tile };
}

export function airchainKit(): Kit {
  return makeKit(Path2D, (width, height) => new Canvas(width, height));
}
