import { deepEqual, equal, throws } from "node:assert/strict";
import { Canvas } from "airchain";
import { NineSlice } from "airchain/graphics";
import { drawn, inkOf, near, pixelAt, pixelsOf } from "./support.ts";

/** 30×30 in nine cells, whose reds are 0, 30 … 240. The middle column's left half is green too. */
const { canvas: image } = drawn(30, 30, (ctx) => {
  for (let cell = 0; cell < 9; cell++) {
    ctx.fillStyle = `rgb(${30 * cell} 0 0)`;
    ctx.fillRect(cell % 3 * 10, Math.floor(cell / 3) * 10, 10, 10);
  }
  ctx.globalCompositeOperation = "lighter";
  ctx.fillStyle = "lime";
  ctx.fillRect(10, 0, 5, 30);
});

function border(options, width = 56, height = 50) {
  return drawn(100, 100, (ctx) => {
    ctx.imageSmoothingEnabled = false;
    new NineSlice(image, { slice: 10, ...options }).draw(ctx, 0, 0, width, height);
  });
}

/** The top edge between its corners: G for a tile's first half, r for its second, a dot for a gap. */
function topEdge(repeat) {
  const ctx = border({ repeat });
  return Array.from({ length: 36 }, (_, x) => pixelAt(ctx, 10 + x, 5))
    .map(([, green, , alpha]) => alpha === 0 ? "." : green ? "G" : "r").join("");
}

Deno.test("each of the nine parts lands in its place", () => {
  const ctx = border({ width: [5, 20, 15, 10] }, 100, 80);
  const reds = [4, 5, 65].flatMap((y) => [9, 79, 80].map((x) => pixelAt(ctx, x, y)[0] / 30));
  deepEqual(reds, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
  equal(inkOf(ctx).count, 100 * 80);
  equal(inkOf(border({ fill: false })).count, 56 * 50 - 36 * 30);
});

Deno.test("an edge is stretched, repeated from its middle, rounded or spaced", () => {
  equal(topEdge("stretch"), "G".repeat(18) + "r".repeat(18));
  equal(topEdge("repeat"), `rrr${"GGGGGrrrrr".repeat(3)}GGG`);
  equal(topEdge("round").replace(/G{4,5}r{4,5}/g, (tile) => `${tile.length}`), "9999");
  equal(topEdge("space"), "..GGGGGrrrrr.GGGGGrrrrr..GGGGGrrrrr.");
  equal(topEdge(["stretch", "space"]), topEdge("stretch"));
});

Deno.test("sides that are too thick for the box shrink together", () => {
  const ctx = border({}, 10, 40);
  deepEqual([pixelAt(ctx, 4, 4)[0], pixelAt(ctx, 5, 4)[0], pixelAt(ctx, 4, 5)[0]], [0, 60, 90]);
});

Deno.test("pieces leave no seam between pixels, scaled or turned", () => {
  for (const angle of [0, 0.2]) {
    const ctx = drawn(100, 100, (ctx) => {
      ctx.rotate(angle);
      ctx.scale(1.37, 1.11);
      new NineSlice(image, { slice: 10, repeat: "round" }).draw(ctx, -20.3, -30.6, 133.3, 155.5);
    });
    equal(inkOf(ctx, (_r, _g, _b, alpha) => alpha === 255).count, 100 * 100);
  }
});

Deno.test("a mask shapes the border, and a border can be a mask", () => {
  const { canvas: mask } = drawn(30, 30, (ctx) => {
    ctx.roundRect(0, 0, 30, 30, 10);
    ctx.fill();
  });
  const area = 56 * 50 - (4 - Math.PI) * 100;
  near(inkOf(border({ mask })).mass, area, 4);
  const filled = drawn(100, 100, (ctx) => {
    new NineSlice(mask, { slice: 10 }).clip(ctx, 20, 20, 56, 50);
    ctx.fillRect(0, 0, 100, 100);
  });
  near(inkOf(filled).mass, area, 4);
  equal(inkOf(filled).left, 20);
});

Deno.test("offsets and masks that don't suit the image are refused", () => {
  for (const slice of [0, 15, 2.5, [10, 25, 10, 5], -1, [], undefined]) {
    throws(() => new NineSlice(image, { slice }), /border's slice can't be/);
  }
  throws(() => new NineSlice(image, { slice: 10, mask: new Canvas(30, 31) }), /"30×31".*30×30/);
  throws(() => new NineSlice(image, { slice: 10, repeat: "tile" }), /"stretch", "repeat"/);
  deepEqual(pixelsOf(border({}, -5, NaN)), pixelsOf(drawn(100, 100)));
});
