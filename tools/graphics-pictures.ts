/** Draws the pictures of `docs/graphics.md`, by running the code that stands above each one. */
import { Canvas } from "airchain";
import * as graphics from "airchain/graphics";
import * as props from "./graphics-props.ts";

export const PAGE: URL = new URL("../docs/graphics.md", import.meta.url);

const EXAMPLE = /```ts\n((?:(?!```)[^])*)```\n\n!\[[^\]]*\]\(([^)]+)\)/g;
const IMPORTS = `
  import { Canvas, loadImage, Path2D } from "${import.meta.resolve("airchain")}";
  import { ${Object.keys(graphics)} } from "${import.meta.resolve("airchain/graphics")}";
  import { ${Object.keys(props)} } from "${import.meta.resolve("./graphics-props.ts")}";`;

/** Each picture, by its path from the page. An example that calls `show` gets a 16:9 one. */
export async function drawPictures(): Promise<Map<string, Canvas>> {
  const pictures = new Map<string, Canvas>();
  for (const [, code, path] of (await Deno.readTextFile(PAGE)).matchAll(EXAMPLE)) {
    props.ctx.reset();
    await import(`data:text/typescript,${encodeURIComponent(`${IMPORTS} {${code}}`)}`);
    const isVideo = /\bshow\(/.test(code);
    const page = new Canvas(640, isVideo ? 360 : 140).getContext("2d");
    page.fillStyle = isVideo ? "#5d7893" : "#1c2430";
    page.fillRect(0, 0, 640, 360);
    page.drawImage(props.ctx.canvas, 0, 0);
    pictures.set(path, page.canvas);
  }
  return pictures;
}

if (import.meta.main) {
  for (const [path, canvas] of await drawPictures()) {
    await Deno.writeFile(new URL(path, PAGE), await canvas.toPng());
  }
}
