import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { Canvas, Path2D } from "airchain";
import { drawn, inkOf, near, pixelAt, pixelsOf, warningsOf } from "./support.ts";

/** What a script prints, in a process of its own. */
async function printedBy(script: string) {
  const [args, cwd] = [
    ["eval", "--v8-flags=--expose-gc", script],
    new URL("../..", import.meta.url),
  ];
  return new TextDecoder().decode(
    (await new Deno.Command(Deno.execPath(), { args, cwd }).output()).stdout,
  );
}

Deno.test("a regular polygon has the area and the corners of its formula", () => {
  const hexagon = inkOf(drawn(200, 200, (ctx) => {
    ctx.polygon(100, 100, 80, 6);
    ctx.fill();
  }));
  near(hexagon.mass, 1.5 * Math.sqrt(3) * 80 ** 2, 20);
  deepEqual([hexagon.top, hexagon.bottom, hexagon.left], [
    20,
    180,
    Math.floor(100 - 40 * Math.sqrt(3)),
  ]);
  const path = new Path2D();
  path.polygon(100, 100, { x: 80, y: 40 }, 4);
  near(inkOf(drawn(200, 200, (ctx) => ctx.fill(path))).mass, 2 * 80 * 40, 20);
  throws(() => path.polygon(0, 0, 5, 2), /sides can't be 2/);
});

Deno.test("a pie is a slice through its centre, and a whole one has no cut", () => {
  const slice = inkOf(drawn(200, 200, (ctx) => {
    ctx.pie(100, 100, 80, 0, Math.PI / 2);
    ctx.fill();
  }));
  deepEqual([slice.left, slice.top, slice.right, slice.bottom], [100, 100, 180, 180]);
  near(slice.mass, Math.PI * 80 ** 2 / 4, 15);
  const whole = drawn(200, 200, (ctx) => {
    ctx.pie(100, 100, 80, 0, 2 * Math.PI);
    ctx.stroke();
  });
  equal(pixelAt(whole, 140, 100)[3], 0);
});

Deno.test("a polyline takes a typed array, and breaks at a missing point", () => {
  const ctx = drawn(100, 20, (ctx) => {
    ctx.lineWidth = 2;
    ctx.polyline(Float32Array.of(0, 10, 30, 10, NaN, NaN, 60, 10, 100, 10));
    ctx.stroke();
  });
  equal(inkOf(ctx).mass, 2 * 70);
  equal(pixelAt(ctx, 45, 10)[3], 0);
  throws(() => ctx.polyline([1, 2, 3]), /must be even/);
});

Deno.test("without antialiasing, shapes, clips and text have hard edges", () => {
  const levels = (antialias) =>
    new Set(pixelsOf(drawn(100, 100, (ctx) => {
      ctx.antialias = antialias;
      ctx.font = "40px Inter";
      ctx.fillText("Sg", 5, 35);
      ctx.arc(50, 70, 25, 0, 7);
      ctx.clip();
      ctx.fillRect(0, 50.5, 100, 50);
    }))).size;
  equal(levels(false), 2);
  ok(levels(true) > 50);
});

Deno.test("masks multiply, go by alpha or brightness, and end at restore()", () => {
  const { canvas: mask } = drawn(
    3,
    1,
    (ctx) =>
      ["white", "black", "rgb(255 255 255 / 0.5)"].forEach((colour, x) => {
        ctx.fillStyle = colour;
        ctx.fillRect(x, 0, 1, 1);
      }),
  );
  const alphas = (...modes) =>
    [...pixelsOf(drawn(5, 1, (ctx) => {
      ctx.save();
      for (const mode of modes) ctx.mask(mask, 0, 0, 3, 1, mode);
      ctx.fillRect(0, 0, 5, 1);
      ctx.restore();
      ctx.fillRect(4, 0, 1, 1);
    }))].filter((_, i) => i % 4 === 3);
  deepEqual(alphas("alpha"), [255, 255, 128, 0, 255]);
  deepEqual(alphas("luminance"), [255, 0, 128, 0, 255]);
  deepEqual(alphas("alpha", "luminance"), [255, 0, 64, 0, 255]);
});

Deno.test("a mask limits an operation that would clear the whole canvas", () => {
  const { canvas: mask } = drawn(2, 1, (ctx) => ctx.fillRect(0, 0, 1, 1));
  const ctx = drawn(4, 1, (ctx) => {
    ctx.fillRect(0, 0, 4, 1);
    ctx.mask(mask, 1, 0);
    ctx.globalCompositeOperation = "copy";
    ctx.fillRect(3, 0, 1, 1);
  });
  deepEqual([0, 1, 2, 3].map((x) => pixelAt(ctx, x, 0)[3]), [255, 0, 255, 255]);
});

Deno.test("a canvas's scale lies under the transform, and scales shadows", () => {
  const ctx = new Canvas(200, 200, { scale: { x: 2, y: 4 } }).getContext("2d");
  ctx.setTransform(1, 0, 0, 1, 10, 10);
  equal(ctx.getTransform().toString(), "matrix(1, 0, 0, 1, 10, 10)");
  Object.assign(ctx, { shadowColor: "red", shadowOffsetX: 5, shadowOffsetY: 5 });
  ctx.rect(0, 0, 10, 10);
  ctx.fill();
  const { left, top, right, bottom } = inkOf(ctx);
  deepEqual([left, top, right, bottom], [20, 40, 50, 100]);
  deepEqual([ctx.isPointInPath(15, 15), ctx.isPointInPath(30, 60)], [true, false]);
});

Deno.test("text moves by fractions of a pixel, each way", () => {
  const at = (x, y = 40) =>
    drawn(200, 60, (ctx) => {
      ctx.font = "32px Inter";
      ctx.fillText("Headline", x, y);
    });
  const start = inkOf(at(10)).centre;
  for (const step of [0.125, 0.3, 0.5, 0.9]) near(inkOf(at(10 + step)).centre - start, step, 0.08);
  const foot = Math.floor(inkOf(at(10)).left) + 1;
  for (const step of [0, 0.25, 0.5]) near(pixelAt(at(10, 40 + step), foot, 40)[3], 255 * step, 12);
});

Deno.test("tabular numbers all have one width", () => {
  const ctx = drawn(1, 1);
  ctx.font = "40px Inter";
  ok(ctx.measureText("111").width < ctx.measureText("000").width);
  ctx.fontVariantNumeric = "tabular-nums";
  equal(ctx.measureText("111").width, ctx.measureText("000").width);
});

Deno.test("a text that comes again in another style is shaped again", () => {
  const ctx = new Canvas(8, 8).getContext("2d");
  const inkWith = (style) => {
    ctx.reset();
    const { width, actualBoundingBoxRight } = Object.assign(ctx, { font: "40px Inter" }, style)
      .measureText("AV 11!");
    return `${width} ${actualBoundingBoxRight}`;
  };
  const plain = inkWith({});
  for (
    const style of [
      { font: "bold 40px Inter" },
      { letterSpacing: "2px" },
      { wordSpacing: "2px" },
      { fontKerning: "none" },
      { fontVariantNumeric: "tabular-nums" },
      { direction: "rtl", textAlign: "left" },
    ]
  ) {
    ok(inkWith(style) !== plain, JSON.stringify(style));
    equal(inkWith({}), plain);
  }
});

Deno.test("a missing font gives one warning, which names the substitute", () => {
  const ctx = drawn(1, 1);
  const width = (font, text = "News") => Object.assign(ctx, { font }).measureText(text).width;
  const warnings = warningsOf(() => {
    equal(width('20px "No Such Face", "DejaVu Serif"'), width('20px "dejavu serif"'));
    width('bold 30px "No Such Face", "DejaVu Serif"', "Again");
    width("20px serif");
  });
  equal(warnings.length, 1);
  match(warnings[0], /no font "No Such Face", so "DejaVu Serif" is used/);
});

Deno.test("what is left out, and what is wrong, is never ignored in silence", () => {
  const ctx = drawn(10, 10);
  throws(() => ctx.filter = "blur(2px)", /has no filter/);
  throws(() => ctx.createConicGradient(0, 0, 0), /has no createConicGradient/);
  const warnings = warningsOf(() =>
    ["bogus", "worse"].forEach((colour) => ctx.strokeStyle = colour)
  );
  deepEqual(warnings.length, 1);
  match(warnings[0], /strokeStyle = "bogus" is ignored/);
  match(warningsOf(() => new Path2D("M0 0 L5 5 X9"))[0], /wrong from "X9"/);
  throws(() => ctx.arc(0, 0, -1, 0, 1), /radius can't be -1/);
  throws(() => ctx.fill("oddeven"), /fill rule/);
  throws(() => ctx.createLinearGradient(0, 0, 1, 1).addColorStop(2, "red"), /from 0 to 1/);
  throws(() => ctx.drawImage(Promise.resolve(), 0, 0), /awaited first/);
  throws(() => ctx.getImageData(0, 0, 0, 5), /size of image data/);
  throws(() => new Canvas(0, 10), /width can't be 0/);
  throws(() => new Canvas(10, 10, { scales: 2 }), /Did you mean "scale"/);
  throws(() => ctx.canvas.getContext("webgl"), /"2d"/);
});

Deno.test("setting a side clears the canvas and resets its context", () => {
  const ctx = drawn(10, 10, (ctx) => {
    ctx.fillStyle = "red";
    ctx.fillRect(0, 0, 10, 10);
  });
  const pattern = ctx.createPattern(ctx.canvas);
  ctx.canvas.width = 30;
  deepEqual([inkOf(ctx).count, ctx.fillStyle], [0, "#000000"]);
  ctx.fillStyle = pattern;
  ctx.fillRect(0, 0, 30, 10);
  deepEqual(pixelAt(ctx, 25, 5), [255, 0, 0, 255]);
});

Deno.test("a script that only draws loads no library but the canvas's and the pixels'", async () => {
  const script = `import { Canvas } from "airchain";
    new Canvas(8, 8).getContext("2d").fillText("a", 0, 8);
    await new Canvas(8, 8).toPng();
    console.log(Deno.readTextFileSync("/proc/self/maps"));`;
  const loaded = new Set((await printedBy(script)).match(/lib(airchain_\w+|avcodec|avformat)/g));
  deepEqual([...loaded].sort(), ["libairchain_canvas", "libairchain_pixels"]);
});

Deno.test("an image that shrinks a lot is averaged, and stays where it is put", () => {
  const { canvas: stripes } = drawn(601, 403, (ctx) => {
    for (let x = 0; x < 300; x += 2) ctx.fillRect(x, 0, 1, 403);
    ctx.fillRect(400, 0, 201, 201);
  });
  for (const imageSmoothingQuality of ["low", "high"]) {
    const ctx = drawn(
      60,
      60,
      (ctx) => Object.assign(ctx, { imageSmoothingQuality }).drawImage(stripes, 0, 0, 60, 20),
    );
    for (let x = 3; x < 27; x++) near(pixelAt(ctx, x, 10)[3], 128, 3);
    const { left, right, bottom } = inkOf(ctx, (_r, _g, _b, alpha) => alpha > 170);
    deepEqual([left, right, bottom], [40, 60, 10]);
  }
});

Deno.test("the garbage collector frees the pixels of a canvas that is dropped", async () => {
  const script = `import { Canvas } from "airchain";
    import { pixels } from "./ffi/pixels.ts";
    for (let i = 0; i < 20; i++) {
      new Canvas(100, 100).getContext("2d").getImageData(0, 0, 1, 1);
      gc();
      await new Promise((resolve) => setTimeout(resolve));
    }
    console.log(String(pixels().memoryAllocations()));`;
  const blocks = Number(await printedBy(script));
  ok(blocks >= 1 && blocks < 10, `${blocks} blocks were taken from the system`);
});

Deno.test("letter spacing leaves an accent on its letter", () => {
  const ctx = drawn(1, 1, (ctx) => ctx.font = '20px "DejaVu Sans"');
  for (const text of ["x\u0301y", "\u05e9\u05b8\u05dc"]) {
    const [close, spaced] = ["0px", "10px"].map((letterSpacing) =>
      Object.assign(ctx, { letterSpacing }).measureText(text).width
    );
    equal(Math.round(spaced - close), 20);
  }
});
