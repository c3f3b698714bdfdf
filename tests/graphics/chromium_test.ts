/** Airchain's canvas beside Chromium's, drawn and asked by the same functions. */
import { deepEqual, ok } from "node:assert/strict";
import { chromium, type Page } from "playwright-core";
import { loadImage } from "airchain";
import { cubicBezier, NineSlice } from "airchain/graphics";
import { COLOUR_NAMES } from "../../graphics/css/colour-names.ts";
import { airchainKit, HEIGHT, makeKit, SCENES, type Scenes, WIDTH } from "./scenes/mod.ts";
import { difference, drawn, near, pixelsOf, warningsOf } from "./support.ts";

/** See `difference`. An edge that moves by one pixel scores 85, and antialiasing's grain under 40. */
const WORST = 48;
const MEAN = 0.5;

const agrees = ({ worst, mean }) => worst <= WORST && mean <= MEAN;

/** Runs a function of a context and a kit in the browser. */
function inBrowser(page: Page, action: Scenes[string], result = "result") {
  return page.evaluate(`{
    const canvas = (width, height) => Object.assign(document.createElement("canvas"), { width, height });
    const ctx = canvas(${WIDTH}, ${HEIGHT}).getContext("2d");
    ctx.textRendering = "geometricPrecision";
    const result = (${action})(ctx, (${makeKit})(Path2D, canvas));
    ${result}
  }`);
}

function here(action) {
  let result;
  warningsOf(() => result = action(drawn(WIDTH, HEIGHT), airchainKit()));
  return result;
}

/** The scene without its drawing call number `omitted`, and how many such calls it makes. */
function without(scene: Scenes[string], omitted: number) {
  const ctx = drawn(WIDTH, HEIGHT);
  let calls = 0;
  for (
    const name of [
      "fill",
      "stroke",
      "fillRect",
      "strokeRect",
      "clearRect",
      "fillText",
      "strokeText",
      "drawImage",
      "putImageData",
    ]
  ) {
    const method = ctx[name].bind(ctx);
    ctx[name] = (...args) => calls++ !== omitted && method(...args);
  }
  scene(ctx, airchainKit());
  return { ctx, calls };
}

async function compareScene(page: Page, name: string) {
  const encoded = await inBrowser(
    page,
    SCENES[name],
    `new Uint8Array(ctx.getImageData(0, 0, ${WIDTH}, ${HEIGHT}).data.buffer).toBase64()`,
  );
  const theirs = Uint8Array.fromBase64(encoded as string);
  const scoreOf = (ctx) => difference(pixelsOf(ctx), theirs, WIDTH);
  const { ctx, calls } = without(SCENES[name], -1);
  ok(agrees(scoreOf(ctx)), `${name}: ${JSON.stringify(scoreOf(ctx))}`);
  const moved = drawn(WIDTH, HEIGHT, (other) => other.drawImage(ctx.canvas, 1, 1));
  ok(!agrees(scoreOf(moved)), `${name} would pass if it were a pixel out`);
  for (let call = 0; call < calls; call++) {
    ok(
      !agrees(scoreOf(without(SCENES[name], call).ctx)),
      `${name} would pass without shape ${call}`,
    );
  }
}

function readBack(c) {
  const tried = {
    fillStyle: [
      "#F80",
      "#12345680",
      " RED ",
      "rgb(300,-5,50%,2)x",
      "nonsense",
      "rgb(1 2)",
      "#12345",
    ],
    font: ["italic bold 12pt/2 'A b', serif", "600 condensed 2em x", "bold", "12 serif", "9px"],
    lineWidth: [3, 0, -1, NaN, "4"],
    globalAlpha: [0.5, 2, -1],
    lineCap: ["round", "ROUND", "pointy"],
    globalCompositeOperation: ["xor", "darker"],
    textAlign: ["center", "centre"],
    shadowBlur: [2, -2, Infinity],
    letterSpacing: ["2px", "3", "0.1em"],
  };
  const seen = Object.entries(tried).flatMap(([name, values]) =>
    values.map((value) => {
      c[name] = value;
      // Chromium leaves the width out when it gives a font back, and keeps two digits of alpha.
      return String(c[name]).replace("condensed ", "").replace("0.502", "0.5");
    })
  );
  c.setLineDash([1, 2, 3]);
  c.setLineDash([1, -2]);
  c.translate(3, 4);
  c.scale(NaN, 2);
  c.scale(2, 5);
  return [seen, c.getLineDash(), [...c.getTransform().toFloat64Array()]];
}

function hitTests(c, k) {
  const ring = new k.Path2D("M20 20h120v100h-120zM50 50h60v40h-60z");
  c.translate(10, 5);
  c.arc(100, 80, 45, 0, 4);
  c.lineWidth = 9;
  c.setLineDash([31, 17]);
  const answers = [];
  for (let x = 3.3; x < 200; x += 13) {
    for (let y = 2.7; y < 160; y += 13) {
      if (c.isPointInPath(x, y)) answers.push(`arc ${x} ${y}`);
      if (c.isPointInPath(ring, x, y, "evenodd")) answers.push(`ring ${x} ${y}`);
      if (c.isPointInStroke(ring, x, y)) answers.push(`stroke ${x} ${y}`);
    }
  }
  return answers;
}

function measures(c) {
  c.font = "40px Inter";
  return [["left", "alphabetic"], ["center", "top"], ["right", "middle"]].flatMap(
    ([align, baseline]) => {
      Object.assign(c, { textAlign: align, textBaseline: baseline });
      const m = c.measureText("jAVa  fig");
      const ink = [
        m.actualBoundingBoxLeft,
        m.actualBoundingBoxRight,
        m.actualBoundingBoxAscent,
        m.actualBoundingBoxDescent,
      ];
      return [
        m.width,
        ...ink,
        m.fontBoundingBoxAscent,
        m.fontBoundingBoxDescent,
        m.alphabeticBaseline,
      ];
    },
  );
}

const COLOURS = [
  ...COLOUR_NAMES.keys(),
  ...[
    "rgb(10% 50% 90%)",
    "rgba(1, 2, 3, 0.5)",
    "hsl(200deg 60% 40%)",
    "hsla(-0.2turn, 100%, 70%, 1)",
  ],
  ...["hwb(100 20% 30%)", "hwb(0 80% 60%)", "lab(55 40 -30)", "lch(70% 40 120)", "rgb(none 9 1e2)"],
  ...["oklab(0.6 -0.1 0.08)", "oklch(62% 0.17 255)"],
];

Deno.test("the canvas agrees with Chromium's", async (t) => {
  await using browser = await chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--disable-gpu", "--disable-lcd-text", "--disable-background-networking"],
  });
  const page = await browser.newPage({ viewport: { width: WIDTH, height: HEIGHT }, offline: true });
  ok(Object.keys(SCENES).length >= 40);
  for (const name of Object.keys(SCENES)) await t.step(name, () => compareScene(page, name));

  await t.step("properties take, refuse and give back the same values", async () => {
    deepEqual(here(readBack), await inBrowser(page, readBack));
  });
  await t.step("the same points are in paths and strokes", async () => {
    const [ours, theirs] = [here(hitTests), await inBrowser(page, hitTests)];
    deepEqual(new Set(ours).symmetricDifference(new Set(theirs)), new Set());
    ok(ours.length > 50);
  });
  await t.step("text measures the same, to the pixel that Chromium rounds to", async () => {
    const theirs = await inBrowser(page, measures) as number[];
    here(measures).forEach((value, i) =>
      near(value, theirs[i], i % 8 ? 1.1 : 0.05, `measure ${i}`)
    );
  });
  await t.step("every named colour and colour function is the same", async () => {
    const paint = new Function(
      "c",
      `return ${JSON.stringify(COLOURS)}.map((colour, x) => {
      c.fillStyle = "#010203"; c.fillStyle = colour; c.fillRect(x, 0, 1, 1);
      return [...c.getImageData(x, 0, 1, 1).data];
    })`,
    );
    const theirs = await inBrowser(page, paint as Scenes[string]);
    here(paint).forEach((rgba, i) =>
      rgba.forEach((value, c) =>
        near(value, theirs[i][c], i < COLOUR_NAMES.size ? 0 : 2, COLOURS[i])
      )
    );
  });
  await t.step("easing follows CSS's cubic-bezier()", async () => {
    const theirs = await page.evaluate(`[0.1, 0.37, 0.5, 0.93].map((time) => {
      const animation = document.body.animate([], { duration: 1, easing: "cubic-bezier(0.3, -0.4, 0.2, 1.5)" });
      animation.currentTime = time;
      return animation.effect.getComputedTiming().progress;
    })`);
    [0.1, 0.37, 0.5, 0.93].forEach((time, i) =>
      near(cubicBezier(0.3, -0.4, 0.2, 1.5)(time), theirs[i], 1e-5)
    );
  });
  await t.step("nine-slice borders are laid out as CSS's border-image", async () => {
    const { tile } = airchainKit();
    const url = `data:image/png;base64,${(await tile.toPng()).toBase64()}`;
    const seen = [];
    for (const repeat of ["stretch", "repeat", "round", "space"] as const) {
      await page.setContent(
        `<div style="position: absolute; left: 10px; top: 10px; width: 170px; height: 90px;
        border: 20px solid; border-image: url(${url}) 8 fill / 20px ${repeat}"></div>`,
      );
      using shot = await loadImage(await page.screenshot({ omitBackground: true }));
      const theirs = pixelsOf(drawn(WIDTH, HEIGHT, (ctx) => ctx.drawImage(shot, 0, 0)));
      const ours = drawn(
        WIDTH,
        HEIGHT,
        (ctx) => new NineSlice(tile, { slice: 8, width: 20, repeat }).draw(ctx, 10, 10, 210, 130),
      );
      const { mean } = difference(pixelsOf(ours), theirs, WIDTH);
      ok(mean < 2, `${repeat} differs by ${mean}`);
      for (const other of seen) {
        ok(difference(other, theirs, WIDTH).mean > 4, "the modes look alike");
      }
      seen.push(pixelsOf(ours));
    }
  });
});
