// DirectWrite beside Pango. Labels are laid out, cut short and hit-tested from these measures alone.
import { deepEqual, equal, notEqual, rejects } from "node:assert/strict";
import { loadFont, unloadFont } from "airchain/graphics";
import { ShapedText, wrapText } from "../../ffi/canvas/text.ts";
import * as c from "../../ffi/generated/canvas.ts";
import { listOf, replay } from "../graphics/lists.ts";
import { drawn, near } from "../graphics/support.ts";
import { compare } from "./compare.ts";
import { file, paintedOnWindows, painter } from "./puppet.ts";

const fontFile = (name) => Deno.readFileSync(`/usr/share/fonts/truetype/dejavu/${name}.ttf`);

const PLAIN = {
  families: "DejaVu Sans",
  language: "",
  letterSpacing: 0,
  wordSpacing: 0,
  stretch: 5,
  direction: c.AC_DIRECTION_AUTO,
  kerning: false, // which Wine never applies
  smallCaps: false,
  tabularNumbers: false,
};

function argumentsOf(text, { spans = [{}], wrap = 1000, ...style } = {}) {
  const whole = { end: text.length, weight: 400, italic: false };
  return [text, spans.map((span) => ({ ...whole, ...span })), { ...PLAIN, ...style }, wrap];
}

function shaped(...what) {
  const [text, spans, style, wrap] = argumentsOf(...what);
  const files = [
    file("style", c.TextStyleStruct.encode(style)),
    file("spans", c.SpanStruct.encode(...spans)),
  ];
  return painter.ask("shape", text, ...files, wrap);
}

/** The extent of each span and of its ink, since the two may cut a span into different runs. */
function extents(runs) {
  return Object.values(Object.groupBy(runs, ({ span }) => span)).flatMap((parts) => {
    const inked = parts.filter((run) => run.inkLeft < run.inkRight);
    return [
      Math.min(...parts.map((run) => run.x)),
      Math.max(...parts.map((run) => run.x + run.width)),
      ...["inkLeft", "inkTop"].map((side) => Math.min(99, ...inked.map((run) => run[side]))),
      ...["inkRight", "inkBottom"].map((side) => Math.max(-99, ...inked.map((run) => run[side]))),
    ];
  });
}

const CASES = {
  "plain text": ["Quick jumping fox"],
  "no text": [""],
  "spaces at both ends": ["  a  ", { letterSpacing: 0.1 }],
  "spaces that end a line from the right": ["שלום  "],
  "no kerning": ["AVAVAV"],
  "a ligature": ["office", { kerning: true }],
  "letter and word spacing": ["office x\u0301 b", { letterSpacing: 0.25, wordSpacing: 1 }],
  "tabular figures": ["1111", { families: "Inter", tabularNumbers: true }],
  "a condensed face": ["Narrow", { stretch: 4 }],
  "spans": ["one bold link", { spans: [{ end: 4 }, { end: 8, weight: 700 }, { end: 11 }, {}] }],
  "a missing first family": ["Second", { families: "Nowhere,DejaVu Serif" }],
  "fallback through the families": ["a新b", { families: "Inter,WenQuanYi Micro Hei" }],
  "a letter beyond 16 bits": ["a𝔸b"],
  "spans among mixed directions": ["ab שלום 12 עולם cd", {
    spans: [{ end: 3 }, { end: 8 }, { end: 11 }, { end: 15 }, {}],
  }],
  "a line that starts from the right": ["שלום ab cd", { spans: [{ end: 5 }, { end: 8 }, {}] }],
  "wrapping": ["Storm closes the harbour for a well-known second night", { wrap: 8 }],
  "wrapping a word that is too long": ["a Donaudampfschifffahrt b", { wrap: 4 }],
  "wrapping to nothing": ["abc", { wrap: 0 }],
};

for (const [name, what] of Object.entries(CASES)) {
  Deno.test(`DirectWrite measures as Pango does, to 0.02 em: ${name}`, async () => {
    const [text, spans, style, wrap] = argumentsOf(...what);
    const [actual, { metrics, runs }] = [await shaped(...what), new ShapedText(text, spans, style)];
    for (const key of Object.keys(metrics).filter((key) => key !== "runs")) {
      near(actual[key], Number(metrics[key]), 0.02, key);
    }
    const [ours, theirs] = [extents(actual.runs), extents(runs)];
    equal(ours.length, theirs.length);
    ours.forEach((value, i) => near(value, theirs[i], 0.02, `extent ${i}`));
    deepEqual(actual.lines, wrapText(text, spans, style, wrap));
  });
}

Deno.test.ignore("skipped: kerning, for Wine's GetGlyphPlacements, which applies none", () => {});

Deno.test("small capitals are made for a font that has none", async () => {
  const [small, capitals] = [await shaped("nr", { smallCaps: true }), await shaped("NR")];
  near(small.width, 0.7 * capitals.width, 0.01);
  near(small.runs[0].inkTop, 0.7 * capitals.runs[0].inkTop, 0.01);
});

Deno.test("a font from memory takes its name and weight, hides the installed, and goes", async () => {
  const width = async (families, weight = 400) =>
    (await shaped("mill", { families, spans: [{ weight }] })).width;
  const [mono, serif, inter] = [
    await width("DejaVu Sans Mono"),
    await width("DejaVu Serif"),
    await width("Inter"),
  ];
  equal(new Set([mono, serif, inter]).size, 3);
  for (const family of ["Télé 放送", "Inter"]) {
    await painter.ask("add-font", family, file("à.ttf", fontFile("DejaVuSansMono")), 0);
    await painter.ask("add-font", family, file("à.ttf", fontFile("DejaVuSerif")), 700);
    equal(await painter.ask("match-font", family), family);
    deepEqual([await width(family.toUpperCase()), await width(family, 800)], [mono, serif]);
    await painter.ask("remove-font", family);
  }
  notEqual(await painter.ask("match-font", "Télé 放送"), "Télé 放送");
  equal(await width("Inter"), inter);
  const blank = fontFile("DejaVuSerif").fill(0, 4);
  await rejects(painter.ask("add-font", "x", file("à.ttf", blank), 0), /damaged/);
});

/** A list of one line in a font from memory. */
async function listWith(font, text) {
  await loadFont("Maison", font);
  try {
    const ctx = drawn(
      240,
      100,
      (ctx) => Object.assign(ctx, { font: "80px Maison", fillStyle: "blue" }),
    );
    ctx.fillText(text, 10, 80);
    return listOf(ctx).save(240, 100);
  } finally {
    unloadFont("Maison");
  }
}

Deno.test("a saved list brings its font with it", async () => {
  const list = await listWith(fontFile("DejaVuSerif-Bold"), "Hill");
  try {
    equal(compare(replay(list), await paintedOnWindows(list), 240).stray, 0);
  } finally {
    unloadFont("Maison");
    await painter.ask("remove-font", "Maison");
  }
});

/** DejaVu Sans, with an "A" that is a red "I" under an underscore in the text's own colour. */
function layeredFont() {
  const font = fontFile("DejaVuSans");
  const [A, I, UNDERSCORE] = [36, 44, 66];
  const tables = {
    COLR: [0, 1, 0, 14, 0, 20, 2, A, 0, 2, I, 0, UNDERSCORE, 0xffff],
    CPAL: [0, 1, 1, 1, 0, 14, 0, 0x0000, 0xffff],
  };
  const whole = new Uint8Array(4 * Math.ceil(font.length / 4) + 64);
  whole.set(font);
  const view = new DataView(whole.buffer);
  // They take the places of the first two tables, FFTM and GDEF, which keeps the tags in order.
  Object.entries(tables).forEach(([tag, words], i) => {
    const [record, at] = [12 + 16 * i, whole.length - 64 + 32 * i];
    whole.set(new TextEncoder().encode(tag), record);
    view.setUint32(record + 8, at);
    view.setUint32(record + 12, 2 * words.length);
    words.forEach((word, j) => view.setUint16(at + 2 * j, word));
  });
  return whole;
}

Deno.test("a layered glyph, as Windows' emoji are, has its own colours and the text's", async () => {
  const bytes = await paintedOnWindows(await listWith(layeredFont(), "AI"));
  await painter.ask("remove-font", "Maison");
  const at = (x, y) => [...bytes.subarray(4 * (240 * y + x)).subarray(0, 4)];
  const [RED, BLUE] = [[0, 0, 255, 255], [255, 0, 0, 255]];
  deepEqual([at(21, 50), at(30, 96), at(76, 50), at(50, 70)], [RED, BLUE, BLUE, [0, 0, 0, 0]]);
});
