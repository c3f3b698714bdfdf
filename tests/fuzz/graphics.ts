// Display lists, markup, SVG paths, and CSS's colours and fonts. What is accepted is also painted.
import { deepEqual, equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { Canvas, Path2D } from "airchain";
import { Label, markup as tag } from "airchain/graphics";
import { Patches } from "../../ffi/canvas/patches.ts";
import { formatColour, parseColour } from "../../graphics/css/colour.ts";
import { formatFont, parseFont } from "../../graphics/css/font.ts";
import { parseMarkup } from "../../graphics/label/markup.ts";
import { listOf, replay } from "../graphics/lists.ts";
import { airchainKit, HEIGHT, SCENES, WIDTH } from "../graphics/scenes/mod.ts";
import { drawn } from "../graphics/support.ts";
import { bytes, texts } from "./mutations.ts";

/** Paints a drawing as an overlay does, in tiles, and then as a canvas does. */
async function paint(draw) {
  using canvas = new Canvas(64, 48);
  using patches = new Patches();
  const ctx = canvas.getContext("2d");
  draw(ctx);
  await patches.render(listOf(ctx), 64, 48);
  ctx.getImageData(0, 0, 1, 1);
}

const NUMBERS = [
  0,
  -1,
  1,
  2,
  6,
  0.5,
  1e-9,
  1e-300,
  3e4,
  7e4,
  1e7,
  2 ** 31,
  -1e15,
  1e39,
  1e308,
  NaN,
];

export function list() {
  const lists = Object.values(SCENES).map((scene) =>
    listOf(drawn(WIDTH, HEIGHT, (ctx) => scene(ctx, airchainKit())))
  );
  const saved = lists.map((one) => one.save(WIDTH, HEIGHT));
  // The numbers are the end of the file. Changing whole ones gets past the checks more often.
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...NUMBERS)), {
    minLength: 1,
    maxLength: 4,
  });
  const renumbered = fc.tuple(fc.noBias(fc.nat(lists.length - 1)), changes).map(
    ([index, changes]) => {
      const file = new DataView(saved[index].slice().buffer);
      for (const [at, value] of changes) {
        file.setFloat64(file.byteLength - 8 * (1 + at % lists[index].length), value, true);
      }
      return new Uint8Array(file.buffer);
    },
  );
  return {
    share: 1 / 2,
    inputs: fc.oneof(bytes(saved.filter(({ length }) => length < 20_000)), renumbered),
    check: (file) => ok(replay(file).length > 0),
  };
}

export const markup = () => ({
  share: 1 / 4,
  inputs: fc.tuple(
    texts([
      String.raw`\bAda\b \i\cff8800Lovelace\n\|\l7plain|\uhover\l \s\p\\\& C:\a\b.txt`,
      "שלום \\bعالم\\b 漢字 👩‍👩‍👧 e\u0301\tsoft\u00adhyphen\r\nline",
    ], ["\\l1", "\\l", "\\c", "\\b", "\\|"]),
    fc.constantFrom({}, { width: 90 }, { width: 90, ellipsis: "word" }, {
      width: 9,
      height: 30,
      shrink: true,
    }, { width: 50, ellipsis: "path" }),
  ),
  check([text, options]) {
    const shown = parseMarkup(tag`${text}`, true).map((line) =>
      line.map((part) => part.text).join("")
    );
    deepEqual(shown, text.split(/\r\n|[\n\r\u2028\u2029]/));
    const label = new Label(text, { font: "16px Inter", ...options });
    ok(Number.isFinite(label.width + label.height));
    label.hovered = label.linkAt(5, 5) ?? 7;
    return paint((ctx) => label.draw(ctx, 0, 0));
  },
});

export const svg = () => ({
  inputs: texts([
    "M10,10 L20 20h5v-5.5.5C1 2 3 4 5 6s1-2 3 4Q1,2,3,4t5 6z m1e1 2",
    "M5 30a20 10 30 1020 5A1 1 0 0 1 40 40Z",
  ]),
  check: (text) =>
    paint((ctx) => {
      const path = new Path2D(text);
      ctx.fill(path);
      ctx.stroke(path);
    }),
});

export const colour = () => ({
  inputs: texts([
    "#1e90ff80",
    "rebeccapurple",
    "rgba(1, 2.5e1, 30%, .5)",
    "hsl(1turn 50% none / 20%)",
    "hwb(-90deg 60% 70%)",
    "oklch(0.7 0.1 2rad)",
  ], ["lab", "lch", "oklab", "transparent"]),
  check(text) {
    const parsed = parseColour(text);
    if (!parsed) return new Label("", { color: text }); // which refuses it
    ok(parsed.every((value) => value >= 0 && value <= 1), `${parsed}`);
    const again = parseColour(formatColour(parsed));
    ok(again.every((value, index) => Math.abs(value - parsed[index]) <= 0.0005));
  },
});

export const font = () => ({
  share: 1 / 4,
  inputs: texts([
    "italic small-caps 650 semi-condensed 12.5pt/1.2 Inter, 'DejaVu Sans', serif",
    'bold 150% "A \'b", Noto Sans',
    "x-large monospace",
  ]),
  check(text) {
    const parsed = parseFont(text);
    if (!parsed) return new Label("", { font: text }); // which refuses it
    deepEqual(parseFont(formatFont(parsed)), parsed);
    return paint((ctx) => {
      ctx.font = text;
      equal(Number.isNaN(ctx.measureText("a").width), false);
      ctx.fillText("a", 0, 20);
    });
  },
});
