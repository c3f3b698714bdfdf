import { deepEqual, equal, match, notDeepEqual, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { Label, markup } from "airchain/graphics";
import { drawn, inkOf, near, pixelAt, pixelsOf } from "./support.ts";

/** Every letter of this font is 1233/2048 em wide, and its lines are 2384/2048 em apart. */
const font = '20px "DejaVu Sans Mono"';
const LETTER = 20 * 1233 / 2048;
const LINE = 20 * 2384 / 2048;

const label = (text, options = {}) => new Label(text, { font, ...options });
const shown = (text, options = {}) => label(text, options).lines.map((line) => line.text);
const picture = (one: Label) => drawn(300, 120, (ctx) => one.draw(ctx, 0, 0));
const pixels = (text, options = {}) => pixelsOf(picture(label(text, options)));
const isRed = (red, green) => red > 200 && green < 50;

Deno.test("a label without a size takes its text's, with its padding", () => {
  const one = label("four\\|sixsix", { padding: [5, 10], background: "navy" });
  near(one.width, 6 * LETTER + 20, 0.01);
  near(one.height, 2 * LINE + 10, 0.01);
  const { left, top, right, bottom } = inkOf(picture(one));
  deepEqual([left, top, right, bottom], [0, 0, Math.ceil(one.width), Math.ceil(one.height)]);
  one.text = "a";
  one.set({ padding: undefined });
  near(one.width, LETTER, 0.01);
});

Deno.test("bold and italic codes toggle, and draw as those fonts do", () => {
  deepEqual(pixels("\\bword"), pixels("word", { font: `bold ${font}` }));
  deepEqual(pixels("\\iword"), pixels("word", { font: `italic ${font}` }));
  deepEqual(pixels("\\b\\i\\b\\iword"), pixels("word"));
  deepEqual(pixels("\\b\\i\\u\\s\\cff0000\\nword"), pixels("word"));
  notDeepEqual(pixels("\\bword"), pixels("word"));
  notDeepEqual(pixels("\\iword"), pixels("word"));
});

Deno.test("underline and strike run under and through exactly their letters", () => {
  const [under, through] = ["u", "s"].map((code) =>
    inkOf(picture(label(`  \\${code}   \\${code}  `)))
  );
  const [{ baseline }] = label("").lines;
  for (const rule of [under, through]) {
    deepEqual([rule.left, rule.right], [Math.floor(2 * LETTER), Math.ceil(5 * LETTER)]);
  }
  ok(under.top >= Math.floor(baseline) && under.bottom < LINE);
  near(through.top, baseline - 5.5, 1.5);
});

Deno.test("a colour code colours its letters, unless colours or codes are off", () => {
  const red = inkOf(picture(label("MM\\cFF0000MM\\nMM")), isRed);
  near(red.left, 2 * LETTER, 2);
  near(red.right, 4 * LETTER, 2);
  deepEqual(pixels("a\\cff0000\\bb", { colorCodes: false }), pixels("a\\bb"));
  deepEqual(shown("a\\cff0000\\b\\|\\\\", { codes: false }), ["a\\cff0000\\b\\|\\\\"]);
});

Deno.test("lines break at the code and at any newline, and other backslashes are text", () => {
  deepEqual(shown("a\\|\\|b\r\nc\nd"), ["a", "", "b", "c", "d"]);
  deepEqual(shown("C:\\\\big \\x \\cxyz \\l | \\"), ["C:\\big \\x \\cxyz \\l | \\"]);
});

Deno.test("whatever is interpolated stays text", () => {
  const nasty = fc.string({ unit: fc.constantFrom(..."\\\\|bcnl&p07f<> é"), maxLength: 12 });
  fc.assert(
    fc.property(nasty, nasty, (a, b) => {
      deepEqual(shown(markup`${a}\b${b}\l1${a}\l${b}`), [a + b + a + b]);
      deepEqual(pixels(markup`${a}`), pixels(a, { codes: false }));
    }),
    { seed: 1, numRuns: 60 },
  );
  deepEqual(pixels(markup`\c${"#ff0000"}\u${"a"}`), pixels("\\cff0000\\ua"));
  equal(label(markup`\l${4}${"2nd"}\l`).linkAt(1, 1), 4);
  throws(() => markup`\c${"red\\b"}`, /six hexadecimal digits/);
});

Deno.test("text is aligned both ways inside the padding", () => {
  for (const [align, across] of Object.entries({ left: 0, center: 0.5, right: 1 })) {
    for (const [verticalAlign, down] of Object.entries({ top: 0, middle: 0.5, bottom: 1 })) {
      const one = label("██", { width: 200, height: 100, padding: 10, align, verticalAlign });
      const [x, y] = [10 + across * (180 - 2 * LETTER), 10 + down * (80 - LINE)];
      near(one.lines[0].x, x, 0.01);
      near(one.lines[0].y, y, 0.01);
      near(inkOf(picture(one)).left, x, 1.5);
      near(inkOf(picture(one)).top, y, 1.5);
    }
  }
});

Deno.test("lines wrap between words, and inside one only if it can't fit", () => {
  deepEqual(shown("one two three four", { width: 9 * LETTER }), ["one two", "three", "four"]);
  deepEqual(shown("abcdefgh", { width: 5.5 * LETTER }), ["abcde", "fgh"]);
  near(label("one two three", { maxWidth: 9 * LETTER }).width, 7 * LETTER, 0.01);
  const [first, second] = label("a\nb", { lineSpacing: 1.5 }).lines;
  near(second.baseline - first.baseline, 1.5 * LINE, 0.01);
});

Deno.test("text that doesn't fit is clipped to the box", () => {
  const { right, bottom } = inkOf(
    picture(label("██████████\n█", { width: 50, height: 30, wrap: false })),
  );
  deepEqual([right, bottom], [50, 30]);
});

Deno.test("text shrinks until it fits, without splitting a word, down to a limit", () => {
  near(label("0123456789", { width: 5 * LETTER, shrink: true }).fontSize, 10, 0.1);
  equal(label("012", { width: 5 * LETTER, shrink: true }).fontSize, 20);
  const tall = label("abcdefgh ij", { width: 4 * LETTER, height: 200, shrink: true });
  deepEqual(tall.lines.map(({ text }) => text), ["abcdefgh", "ij"]);
  near(label("a\nb\nc\nd", { height: 2 * LINE, shrink: true }).fontSize, 10, 0.1);
  const floor = label("0123456789", { width: 4 * LETTER, shrink: 16, ellipsis: "end" });
  deepEqual([floor.fontSize, floor.lines[0].text], [16, "0123…"]);
});

Deno.test("an ellipsis replaces the end, the last words, or the middle of a path", () => {
  const cut = (text, ellipsis, letters, more = {}) =>
    shown(text, { width: letters * LETTER, ellipsis, codes: false, ...more });
  deepEqual(cut("one two three", "end", 13), ["one two three"]);
  deepEqual(cut("one two three", "end", 11), ["one two th…"]);
  deepEqual(cut("one two three", "word", 11), ["one two…"]);
  deepEqual(cut("C:\\media\\news\\open.mov", "path", 16), ["C:\\med…\\open.mov"]);
  deepEqual(cut("/media/news/open.mov", "path", 7), ["…en.mov"]);
  deepEqual(cut("one two three four five", "end", 8, { height: 2.5 * LINE }), [
    "one two",
    "three f…",
  ]);
  deepEqual(cut("a\nb", "end", 8, { height: LINE }), ["a…"]);
  deepEqual(cut("abc", "end", 0.5), [""]);
  match(cut("👩🏽‍🚀".repeat(9), "end", 8)[0], /^(👩🏽‍🚀)+…$/u);
});

Deno.test("the background is solid, or a gradient down the box", () => {
  const box = { width: 100, height: 100 };
  deepEqual(pixelAt(picture(label("", { ...box, background: "#123456" })), 50, 50), [
    0x12,
    0x34,
    0x56,
    255,
  ]);
  const graded = picture(label("", { ...box, background: ["black", "red"], radius: 20 }));
  for (const y of [10, 50, 90]) near(pixelAt(graded, 50, y)[0], 2.55 * y, 3);
  equal(pixelAt(graded, 1, 1)[3], 0);
});

Deno.test("links are found on every line that they cover, and show their hover form", () => {
  const one = label("ab \\l12cd efg|\\cff0000X\\l h \\l7i\\l", { width: 7 * LETTER });
  deepEqual(one.lines.map(({ text }) => text), ["ab cd", "efg h i"]);
  const at = (column, row) => one.linkAt((column + 0.5) * LETTER, (row + 0.5) * LINE);
  deepEqual([at(2, 0), at(3, 0), at(5, 0), at(2, 1), at(4, 1), at(6, 1)], [
    undefined,
    12,
    undefined,
    12,
    undefined,
    7,
  ]);
  equal(inkOf(picture(one), isRed).count, 0);
  one.hovered = 12;
  deepEqual(one.lines.map(({ text }) => text), ["ab X h", "i"]);
  near(inkOf(picture(one), isRed).right, 4 * LETTER, 2);
  equal(at(2, 1), 12, "the shorter hover form keeps the pointer");
});

Deno.test("a right-to-left paragraph starts at the right, with its links where they are drawn", () => {
  const one = new Label("\\l1\\cff0000שלום\\n\\l עולם abc", {
    font: '30px "DejaVu Sans"',
    width: 300,
  });
  const red = inkOf(picture(one), isRed);
  near(red.right, 300, 4);
  deepEqual([one.linkAt(red.left + 2, 15), one.linkAt(red.left - 15, 15)], [1, undefined]);
});

Deno.test("other scripts fall back to fonts that have them, and are shaped", () => {
  const inter = (text) => new Label(text, { font: "40px Inter" });
  const missing = pixelsOf(picture(inter("\u{10fffd}")));
  for (const letter of ["س", "ש", "क", "新"]) {
    notDeepEqual(pixelsOf(picture(inter(letter))), missing);
  }
  ok(inter("سلام").width < 0.85 * inter("س\u200cل\u200cا\u200cم").width, "Arabic joins");
  near(inter("س\\cff0000لام").width, inter("سلام").width, 0.01, "Arabic across a colour code");
  ok(inter("क्ष").width < 0.8 * inter("कष").width, "Devanagari forms conjuncts");
  equal(inter("👩🏽‍🚀").width, inter("🚀").width);
  ok(
    inkOf(picture(inter("🍎")), (red, green) => red > 2 * green).count > 400,
    "emoji are in colour",
  );
  equal(new Label("新闻新闻新闻", { font: "40px Inter", width: 125 }).lines.length, 2);
});

Deno.test("a wrong option is refused by name, and changes nothing", () => {
  const one = label("a");
  throws(() => one.set({ colour: "red" }), /Did you mean "color"/);
  throws(() => one.set({ align: "centre" }), /align can't be "centre"/);
  throws(() => one.set({ font: "Inter" }), /font can't be "Inter"/);
  throws(() => one.set({ width: NaN }), /width can't be NaN/);
  near(one.width, LETTER, 0.01);
});
