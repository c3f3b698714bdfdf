/** Draws the pictures of `docs/graphics.md`, by running the code that stands above each one. */
import { Canvas, loadImage, Path2D } from "airchain";
import * as graphics from "airchain/graphics";

export const PAGE: URL = new URL("../docs/graphics.md", import.meta.url);

const EXAMPLE = /```js ignore\n((?:(?!```)[^])*)```\n\n!\[[^\]]*\]\(([^)]+)\)/g;
const AsyncFunction = (async () => {}).constructor;

/** A stand-in for a user's image: four cells of 48×48, each a white shape. */
function atlas(): Canvas {
  const ctx = new Canvas(192, 48).getContext("2d");
  for (const cell of [0, 1, 2]) ctx.polygon(24 + 48 * cell, 24, 22, 3 + cell);
  ctx.pie(168, 24, 22, 0, 7);
  ctx.fillStyle = "white";
  ctx.fill();
  return ctx.canvas;
}

/** Another, of 60×60: a plate with a stud in each of its eight outer cells. */
function plate(): Canvas {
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

/** Each picture, by its path from the page. An example that calls `show` gets a 16:9 one. */
export async function drawPictures(): Promise<Map<string, Canvas>> {
  const pictures = new Map<string, Canvas>();
  for (const [, code, path] of (await Deno.readTextFile(PAGE)).matchAll(EXAMPLE)) {
    const canvas = new Canvas(640, /\bshow\(/.test(code) ? 360 : 140);
    const ctx = canvas.getContext("2d");
    const show = (all: graphics.Graphic<unknown>[]): void => {
      for (const graphic of all) {
        graphic.draw(new Canvas(1, 1).getContext("2d"), { width: 640, height: 360, seconds: 0 });
        graphic.draw(ctx, { width: 640, height: 360, seconds: 3 });
      }
    };
    const names = {
      ...graphics,
      Canvas,
      Path2D,
      loadImage,
      ctx,
      show,
      atlas: atlas(),
      plate: plate(),
    };
    await AsyncFunction(...Object.keys(names), code)(...Object.values(names));
    const page = new Canvas(canvas.width, canvas.height).getContext("2d");
    page.fillStyle = canvas.height > 140 ? "#5d7893" : "#1c2430";
    page.fillRect(0, 0, canvas.width, canvas.height);
    page.drawImage(canvas, 0, 0);
    pictures.set(path, page.canvas);
  }
  return pictures;
}

if (import.meta.main) {
  for (const [path, canvas] of await drawPictures()) {
    await Deno.writeFile(new URL(path, PAGE), await canvas.toPng());
  }
}
