/** What the examples of `docs/graphics.md` take as given. */
import { Canvas, type CanvasRenderingContext2D } from "airchain";
import type { Graphic } from "airchain/graphics";

/** A stand-in for a user's image: four cells of 48×48, each a white shape. */
function makeAtlas(): Canvas {
  const ctx = new Canvas(192, 48).getContext("2d");
  for (const cell of [0, 1, 2]) ctx.polygon(24 + 48 * cell, 24, 22, 3 + cell);
  ctx.pie(168, 24, 22, 0, 7);
  ctx.fillStyle = "white";
  ctx.fill();
  return ctx.canvas;
}

/** Another, of 60×60: a plate with a stud in each of its eight outer cells. */
function makePlate(): Canvas {
  const ctx = new Canvas(60, 60).getContext("2d");
  ctx.fillStyle = "#24518f";
  ctx.roundRect(0, 0, 60, 60, 10);
  ctx.fill();
  for (const cell of [0, 1, 2, 3, 5, 6, 7, 8]) {
    ctx.fillStyle = cell % 2 ? "white" : "gold";
    ctx.beginPath();
    ctx.arc(10 + cell % 3 * 20, 10 + Math.floor(cell / 3) * 20, 6, 0, 7);
    ctx.fill();
  }
  return ctx.canvas;
}

export const atlas: Canvas = makeAtlas();
export const plate: Canvas = makePlate();
export const ctx: CanvasRenderingContext2D = new Canvas(640, 360).getContext("2d");

/** Draws graphics as they are once they have come in. */
export function show(graphics: Graphic<unknown>[]): void {
  for (const graphic of graphics) {
    graphic.draw(new Canvas(1, 1).getContext("2d"), { width: 640, height: 360, seconds: 0 });
    graphic.draw(ctx, { width: 640, height: 360, seconds: 3 });
  }
}
