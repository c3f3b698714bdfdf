import { deepEqual, equal, notDeepEqual, ok, throws } from "node:assert/strict";
import { clock, countdown, logoBug, lowerThird, subtitles, ticker } from "airchain/graphics";
import { airchainKit } from "./scenes/mod.ts";
import { difference, drawn, inkOf, near, pixelsOf } from "./support.ts";

const [WIDTH, HEIGHT] = [640, 360];
const LONG = "The quick brown fox jumps over the lazy dog. ".repeat(6);
const { tile } = airchainKit();
const start = new Date("2026-03-29T00:59:58Z");

/** The graphic as it is after being drawn at each of these times. */
function at(graphic, ...times) {
  const frame = { width: WIDTH, height: HEIGHT };
  return times.map((seconds) =>
    drawn(WIDTH, HEIGHT, (ctx) => graphic.draw(ctx, { ...frame, seconds }))
  ).at(-1);
}

/** The texts that it fills at each of these times, with their places. */
function written(graphic, ...times) {
  return times.map((seconds) => {
    const [ctx, texts] = [drawn(1, 1), []];
    ctx.fillText = (text, x) => text && texts.push({ text, x });
    graphic.draw(ctx, { width: 1920, height: 1080, seconds });
    return texts;
  });
}

const digits = (graphic, ...times) => written(graphic, ...times).map((texts) => texts[0]?.text);

const MAKERS = {
  "a lower third": () => lowerThird({ title: LONG, subtitle: LONG }),
  "a lower third on the right": () =>
    lowerThird({ title: "שלום", subtitle: LONG, side: "right", bottom: 0 }),
  "a logo": () => logoBug({ image: tile }),
  "a clock": () => clock({ label: LONG, startTime: start, corner: "bottom-right" }),
  "a countdown": () => countdown({ from: "1:00:00", label: "To go" }),
  "a ticker": () => ticker({ items: [LONG], label: "News" }),
  "a ticker that runs to the right": () =>
    ticker({ items: ["أخبار"], label: "عاجل", direction: "rtl" }),
  "subtitles": () => subtitles({ text: LONG }),
};

for (const [name, make] of Object.entries(MAKERS)) {
  Deno.test(`${name} comes in and goes out on cue, inside the title-safe area`, () => {
    const graphic = make().in(1).out(3);
    equal(inkOf(at(graphic, 0, 0.99)).count, 0);
    const [early, full, leaving] = [1.1, 2.5, 3.35].map((seconds) => inkOf(at(graphic, seconds)));
    ok(full.mass > 200);
    if (name !== "subtitles") {
      for (const part of [early, leaving]) ok(part.mass > 0 && part.mass < 0.9 * full.mass);
    }
    for (const { left, top, right, bottom } of [early, full, leaving]) {
      ok(left >= 32 && top >= 18 && right <= 608 && bottom <= 342, `${[left, top, right, bottom]}`);
    }
    deepEqual([inkOf(at(graphic, 3.6)).count, graphic.visible], [0, false]);
  });

  Deno.test(`${name} looks the same at an instant, whatever the frame rate`, () => {
    const [coarse, fine] = [[0, 0.5], [0, 0.1, 0.13, 0.3, 0.41, 0.5]].map((times) =>
      pixelsOf(at(make().in(0.12), ...times))
    );
    ok(difference(coarse, fine, WIDTH).worst < 1);
  });
}

Deno.test("a graphic with no cue comes in by itself, and out() before that keeps it off", () => {
  ok(inkOf(at(lowerThird({ title: "A" }), 50, 51)).count > 0);
  const waiting = lowerThird({ title: "A" }).out();
  equal(inkOf(at(waiting, 50, 51)).count, 0);
  ok(inkOf(at(waiting.in(), 52, 53)).count > 0);
});

Deno.test("going out while coming in turns back without a jump, and a seek changes nothing", () => {
  const graphic = lowerThird({ title: "Ada Lovelace" });
  const halfway = pixelsOf(at(graphic, 0, 0.4));
  deepEqual(pixelsOf(at(graphic.out(), 0.4)), halfway);
  const settled = pixelsOf(at(graphic.in(), 5, 9));
  deepEqual(pixelsOf(at(graphic, 0)), settled);
});

Deno.test("an update ends as a new graphic would look, through a visible change", () => {
  const graphic = lowerThird({ title: "Ada", subtitle: "One" }).update({
    title: "Grace \\bHopper",
    subtitle: undefined,
  }, 2);
  const [before, during, after] = [[0, 2], [2.2], [2.5]].map((times) =>
    pixelsOf(at(graphic, ...times))
  );
  deepEqual(after, pixelsOf(at(lowerThird({ title: "Grace \\bHopper" }), 0, 1)));
  notDeepEqual(after, pixelsOf(at(lowerThird({ title: "Grace Hopper" }), 0, 1)));
  for (const end of [before, after]) notDeepEqual(during, end);
});

Deno.test("a graphic keeps its shape on pixels that aren't square, and leaves the context alone", () => {
  const ctx = drawn(720, 576, (ctx) => ctx.textAlign = "right");
  const logo = logoBug({ image: tile, height: 300 });
  for (const seconds of [0, 1]) {
    logo.draw(ctx, { width: 720, height: 576, pixelAspect: 64 / 45, seconds });
  }
  const { left, top, right, bottom } = inkOf(ctx);
  near((right - left) * 64 / 45, bottom - top, 2);
  deepEqual([ctx.textAlign, ctx.globalAlpha, ctx.getTransform().isIdentity], ["right", 1, true]);
});

Deno.test("a clock ticks by frame time, through a change to summer time", () => {
  deepEqual(digits(clock({ startTime: start, timeZone: "Europe/London" }), 7, 7.98, 8, 9), [
    undefined,
    "00:59:58",
    "00:59:59",
    "02:00:00",
  ]);
  deepEqual(
    digits(clock({ startTime: start, timeZone: "UTC", hour12: true, showSeconds: false }), 0, 1)[1],
    "12:59 AM",
  );
  const [, first, later] = digits(clock({ timeZone: "UTC" }), 0, 0.001, 100).map((text) =>
    Date.parse(`1970-01-01T${text}Z`)
  );
  const sinceMidnight = (time) => (time % 864e5 + 864e5) % 864e5;
  ok(sinceMidnight(Date.now() - first) < 60000);
  near(sinceMidnight(later - first), 100000, 1000);
});

Deno.test("a countdown starts as it comes in, reaches nought on time, and restarts on an update", () => {
  const graphic = countdown({ from: 600 }).in(5).update({ from: 3 }, 700);
  deepEqual(digits(graphic, 0, 5.5, 6, 604.98, 605, 650, 700, 701), [
    undefined,
    "10:00",
    "09:59",
    "00:01",
    "00:00",
    "00:00",
    "0:03",
    "0:02",
  ]);
});

Deno.test("a ticker's text moves on the screen by a fraction of a pixel a frame", () => {
  const graphic = ticker({
    items: ["Headline"],
    speed: 45,
    background: "transparent",
    accent: "transparent",
  });
  const centres = [[0, 1], [1.02], [1.04], [1.06]].map((times) => {
    const whole = at(graphic, ...times);
    return inkOf(drawn(66, HEIGHT, (ctx) => ctx.drawImage(whole.canvas, -180, 0))).centre;
  });
  for (const i of [1, 2, 3]) near(centres[i - 1] - centres[i], 45 * 0.02 / 3, 0.07);
});

Deno.test("a ticker's new items join at the edge, while those on screen run on", () => {
  const graphic = ticker({ items: ["one", "two"], speed: 100 });
  const [, before] = written(graphic, 0, 20);
  const [same, next, late] = written(graphic.update({ items: ["three"] }), 20, 21, 60);
  deepEqual(same, before);
  near(next.findLast(({ text }) => text !== "three").x, before.at(-1).x - 100, 1e-6);
  deepEqual(new Set(late.map(({ text }) => text)), new Set(["three"]));
  deepEqual(written(graphic.update({ items: [] }), 61, 100)[1], []);
});

Deno.test("subtitles follow the clip's time, to the frame, and stack where they overlap", () => {
  const graphic = subtitles({
    cues: [{ start: 1, end: "0:02", text: "One" }, { start: 1.5, end: 3, text: "Two" }],
  });
  const lines = [0.98, 1, 1.5, 2, 3, 1].map((mediaSeconds, seconds) => {
    const { top, bottom, count } = inkOf(
      drawn(
        WIDTH,
        HEIGHT,
        (ctx) => graphic.draw(ctx, { width: WIDTH, height: HEIGHT, seconds, mediaSeconds }),
      ),
    );
    return count && Math.round((bottom - top) / 20);
  });
  deepEqual(lines, [0, 1, 2, 1, 0, 1]);
});

Deno.test("a wrong option is refused when it is given, and not on air", () => {
  throws(() => lowerThird({ name: "Ada" }), /no option "name"/);
  throws(() => lowerThird({}), /title can't be undefined/);
  throws(
    () => lowerThird({ title: "Ada" }).update({ accent: "reddish" }, 60),
    /accent can't be "reddish"/,
  );
  throws(() => clock({ timeZone: "Mars/Olympus" }), /IANA zone/);
  throws(() => ticker({ items: "one" }), /array of texts/);
  throws(() => logoBug({ image: "logo.png" }), /loadImage/);
  throws(() => countdown({ from: "soon" }), /not a time/);
  throws(() => subtitles({ cues: [{ start: 2, end: 1, text: "" }] }), /no earlier/);
  throws(() => clock().in("later"), /not a time/);
});

Deno.test("plates meet without a seam, where their edges fall between pixels", () => {
  const { count, mass } = inkOf(
    at(lowerThird({ title: "A", subtitle: "B", background: "navy" }), 0, 1),
  );
  equal(Math.round(mass), count);
});
