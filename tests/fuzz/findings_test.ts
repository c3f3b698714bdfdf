// What fuzzing has found. Those that took minutes are long enough here that they would never end.
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { Caps, Fraction, launch, SECOND } from "airchain";
import { Label } from "airchain/graphics";
import { scheduleCues } from "../../broadcast/captions/schedule.ts";
import { parseSrt } from "../../broadcast/captions/srt.ts";
import { linesOf } from "../../broadcast/text.ts";
import { suggest } from "../../core/suggest.ts";
import { wrapText } from "../../ffi/canvas/text.ts";
import { parseFont } from "../../graphics/css/font.ts";
import { textStyle } from "../../graphics/shaping.ts";
import { listOf, replay } from "../graphics/lists.ts";
import { drawn } from "../graphics/support.ts";
import { count } from "../support/pipelines.ts";

const MANY = 1_000_000;

Deno.test("a message that quotes a huge input keeps its start and its remedy, and is short", () => {
  throws(() => launch("x".repeat(5000)), ({ message }) => {
    match(message, /^there is no element "x+…x+"\. "airchain inspect" lists them\.\n/);
    return message.length < 1000;
  });
});

Deno.test("a placement that is not numbers is quoted as it was typed", () => {
  throws(() => launch("compositor layout=a,2"), /"a,2" is not a placement/);
});

Deno.test("long runs of one character are read at once", () => {
  equal(linesOf(new Uint8Array(MANY).fill(13)).length, MANY + 1);
  const times = "00:00:01,000 --> 00:00:02,000";
  for (const text of [`1:1 ${"-".repeat(MANY)}!`, `1:1${":".repeat(MANY)}!`]) {
    equal(parseSrt([times, text], "a.srt")[0].text, text);
  }
  equal(parseFont(`9px a${" ".repeat(MANY)}"`), undefined);
  equal(suggest("a".repeat(MANY), ["b".repeat(MANY)]), "");
});

Deno.test("captions that pile up without end are refused, and one that stays throughout is not", () => {
  const cues = (end) =>
    count(3000, (i) => ({ start: BigInt(i) * SECOND, end: end(i), text: "Text" }));
  const rate = new Fraction(25);
  throws(
    () => scheduleCues(cues((i) => BigInt(9000 + i) * SECOND), rate),
    /too many captions overlap: 548 show at 547 s/,
  );
  ok(scheduleCues(cues((i) => BigInt(i ? i + 1 : 200) * SECOND).slice(0, 200), rate).length > 200);
});

Deno.test("a label wraps one endless word, and breaks long text where the painter would", () => {
  const word = "(".repeat(4000);
  const { lines } = new Label(word, { width: 9, height: 30, shrink: true });
  equal(lines.map(({ text }) => text).join(""), word);

  const prose = "The quick, brown fox-cub (aged 2) jumped 🦊 over 漢字かな incomprehensibilities. "
    .repeat(20);
  const style = textStyle(parseFont("16px Inter"), { direction: "ltr" });
  for (const width of [60, 200, 1500]) {
    const spans = [{ end: prose.length, weight: 400, italic: false }];
    const starts = wrapText(prose, spans, style, (width + 1e-3) / 16);
    deepEqual(
      new Label(prose, { font: "16px Inter", width }).lines.map(({ text }) => text),
      starts.map((start, index) => prose.slice(start, starts[index + 1]).trimEnd()),
    );
  }
});

Deno.test("caps read a hexadecimal number with a sign", () => {
  equal(`${Caps.from("a/b, c=-0x3, d=+0x10, e=-0")}`, "a/b, c=(int)-3, d=(int)16, e=(int)0");
});

Deno.test("a saved text with any one byte of its style wrong is painted or refused", () => {
  const file = listOf(drawn(16, 16, (ctx) => ctx.fillText("a", 0, 9))).save(16, 16);
  // The style is in the first resource, past the names of its families and its language.
  const refusals = count(64, (offset) => {
    try {
      replay(file.with(55 + 272 + offset, 7));
    } catch (error) {
      return error.message;
    }
  });
  equal(refusals.filter((text) => text?.includes("saved text's style")).length, 4 + 3);
  equal(refusals.filter((text) => text?.includes("slant")).length, 1);
});
