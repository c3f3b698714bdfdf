import { deepEqual, ok } from "node:assert/strict";
import { loadImage } from "airchain";
import { drawPictures, PAGE } from "../../tools/graphics-pictures.ts";
import { difference, drawn, pixelsOf } from "./support.ts";

Deno.test("each picture in the manual is what its example draws", async () => {
  const pictures = await drawPictures();
  const linked = [...(await Deno.readTextFile(PAGE)).matchAll(/!\[[^\]]*\]\(([^)]+)\)/g)];
  deepEqual([...pictures.keys()], linked.map(([, path]) => path));
  for (const [path, canvas] of pictures) {
    using image = await loadImage(new URL(path, PAGE));
    const kept = drawn(image.width, image.height, (ctx) => ctx.drawImage(image, 0, 0));
    // Another version of a font may move the letters a little.
    const { mean } = difference(pixelsOf(kept), pixelsOf(canvas.getContext("2d")), image.width);
    ok(mean < 1.5, `${path} is out of date: run "./run script tools/graphics-pictures.ts"`);
  }
});
