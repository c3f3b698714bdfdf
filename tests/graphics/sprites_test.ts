import { deepEqual, equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { SpriteBatch } from "airchain/graphics";
import { airchainKit } from "./scenes/mod.ts";
import { difference, drawn, inkOf, near, pixelAt, pixelsOf } from "./support.ts";

const { tile } = airchainKit();
const grid = () => new SpriteBatch(tile, { columns: 2, rows: 2 });

function picture(sprites, prepare = (_ctx) => {}) {
  const batch = grid();
  batch.add(sprites);
  return drawn(101, 100, (ctx) => {
    prepare(ctx);
    batch.draw(ctx);
  });
}

Deno.test("sprites are added, read, changed, counted and cleared", () => {
  const batch = grid();
  deepEqual([batch.add({ x: 1 }), batch.add([{ y: 2, cell: 3 }, {}]), batch.count], [0, 1, 3]);
  batch.set(1, { tint: "red", width: 5 });
  deepEqual(batch.get(1), {
    ...{ x: 0, y: 2, width: 5, height: 20, tint: "#ff0000", opacity: 1, rotation: 0 },
    source: { x: 20, y: 20, width: 20, height: 20 },
    transform: { a: 1, b: 0, c: 0, d: 1, e: 0, f: 0 },
  });
  batch.set(0, batch.get(1));
  deepEqual(batch.get(0), batch.get(1));
  batch.clear();
  deepEqual([batch.count, inkOf(drawn(50, 50, (ctx) => batch.draw(ctx))).count], [0, 0]);
});

Deno.test("sprites on whole pixels are exact copies, also at the canvas's edges", () => {
  const places = [[-7, -3], [30, 30], [38, 41], [90, 88]];
  const expected = drawn(
    101,
    100,
    (ctx) =>
      places.forEach(([x, y], cell) =>
        ctx.drawImage(tile, cell % 2 * 20, (cell >> 1) * 20, 20, 20, x, y, 20, 20)
      ),
  );
  deepEqual(pixelsOf(picture(places.map(([x, y], cell) => ({ x, y, cell })))), pixelsOf(expected));
});

Deno.test("any sprite looks as drawImage draws it", () => {
  const number = (min, max) =>
    fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
  const either = (plain, other) => fc.oneof(fc.constant(plain), other);
  const sprite = fc.record({
    x: number(-10, 90),
    y: number(-10, 90),
    width: either(20, number(17, 60)),
    height: either(20, number(17, 60)),
    rotation: either(0, number(-4, 4)),
    opacity: number(0, 1),
    cell: fc.nat(3),
    transform: fc.constantFrom({}, { a: -1, e: 100 }, { c: 0.3 }),
  });
  fc.assert(
    fc.property(sprite, (one) => {
      const { x, y, width, height, cell } = one;
      const expected = drawn(101, 100, (ctx) => {
        ctx.setTransform(one.transform);
        ctx.translate(x + width / 2, y + height / 2);
        ctx.rotate(one.rotation);
        ctx.globalAlpha = one.opacity;
        ctx.drawImage(
          tile,
          cell % 2 * 20,
          (cell >> 1) * 20,
          20,
          20,
          -width / 2,
          -height / 2,
          width,
          height,
        );
      });
      ok(difference(pixelsOf(picture(one)), pixelsOf(expected), 101).worst <= 12);
    }),
    { seed: 1, numRuns: 120 },
  );
});

Deno.test("a tint multiplies each channel", () => {
  for (const rotation of [0, Math.PI / 2]) {
    const tinted = picture({
      source: { x: 30, y: 30, width: 8, height: 8 },
      tint: "rgb(255 128 0 / 0.5)",
      rotation,
    });
    pixelAt(tinted, 4, 4).forEach((value, i) => near(value, [240, 100, 0, 128][i], 2));
  }
});

Deno.test("a batch obeys the context's transform, alpha, clip, shadow and operation", () => {
  const ctx = picture({ source: { x: 0, y: 0, width: 10, height: 10 } }, (ctx) => {
    ctx.setTransform(2, 0, 0, 2, 10, 10);
    ctx.rect(0, 0, 5, 40);
    ctx.clip();
    Object.assign(ctx, { globalAlpha: 0.5, shadowColor: "blue", shadowOffsetY: 30 });
  });
  const { left, top, right, bottom, mass } = inkOf(ctx);
  deepEqual([left, top, right, bottom], [10, 10, 20, 60]);
  near(mass, 200, 2);
  const cut = picture({ source: { x: 0, y: 0, width: 10, height: 10 } }, (ctx) => {
    ctx.fillRect(0, 0, 101, 100);
    ctx.globalCompositeOperation = "destination-out";
  });
  equal(inkOf(cut).count, 101 * 100 - 100);
});

Deno.test("a sprite that isn't finite is skipped, and wrong ones are refused", () => {
  deepEqual(pixelsOf(picture([{ x: NaN }, { x: 5 }, { width: 0 }])), pixelsOf(picture({ x: 5 })));
  const batch = grid();
  throws(() => batch.add([{}, { cell: 4 }]), /cell can't be 4/);
  throws(
    () => batch.add({ source: { x: 30, y: 0, width: 20, height: 5 } }),
    /inside the 40×40 atlas/,
  );
  throws(() => batch.add({ angle: 1 }), /no option "angle"/);
  throws(() => batch.get(0), /index can't be 0/);
  throws(() => new SpriteBatch(tile, { columns: 3 }), /divides its 40 pixels/);
});
