import { equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { AirchainError, Caps, Fraction } from "airchain";
import { run, words } from "../support/programs.ts";

const SEEDED = { seed: 20261220, numRuns: 400 };

// Few values, so that sets often overlap, and every format in them can be listed.
const NUMBERS = [1, 2, 3, 4];
const RATES = [new Fraction(25), new Fraction(30000, 1001), new Fraction(50)];
const TEXTS = ["I420", "a b", "1"];
const setOf = (values, ordered) =>
  fc.oneof(
    fc.constantFrom(...values),
    fc.shuffledSubarray(values, { minLength: 1 }),
    ...ordered
      ? [fc.subarray(values, { minLength: 2, maxLength: 2 }).map(([min, max]) => ({ min, max }))]
      : [],
  );
const structure = fc.tuple(
  fc.constantFrom("video/x-raw", "audio/x-raw"),
  fc.record({ width: setOf(NUMBERS, true), framerate: setOf(RATES, true), format: setOf(TEXTS) }, {
    requiredKeys: [],
  }),
).map(([name, fields]) => Caps.of(name, fields));
const caps = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.array(structure, { minLength: 1, maxLength: 3 }).map((all) =>
      all.reduce((a, b) => a.union(b))
    ),
  },
  { weight: 1, arbitrary: fc.constantFrom(Caps.ANY, Caps.EMPTY) },
);

/** The model: caps as the plain list of the formats that they allow. */
function members(caps) {
  const allows = (set, value) =>
    set === undefined ||
    (set.min
      ? +value >= +set.min && +value <= +set.max
      : [set].flat().some((item) => `${item}` === `${value}`));
  return ["video/x-raw", "audio/x-raw"].flatMap((name) =>
    NUMBERS.flatMap((width) =>
      RATES.flatMap((framerate) => TEXTS.map((format) => ({ name, width, framerate, format })))
    )
  ).filter(({ name, ...values }) =>
    caps === Caps.ANY ||
    caps.structures.some((s) =>
      s.name === name &&
      Object.entries(values).every(([key, value]) => allows(s.fields[key], value))
    )
  ).map((format) => Object.values(format).join());
}

Deno.test("intersection and union hold exactly the formats that both, or either, hold", () => {
  fc.assert(
    fc.property(caps, caps, (a, b) => {
      const [inA, inB] = [new Set(members(a)), new Set(members(b))];
      equal(`${members(a.intersect(b)).sort()}`, `${[...inA.intersection(inB)].sort()}`);
      equal(`${members(a.union(b)).sort()}`, `${[...inA.union(inB)].sort()}`);
      if (a.isSubsetOf(b)) ok(inA.isSubsetOf(inB));
    }),
    SEEDED,
  );
});

Deno.test("intersection is commutative, associative, idempotent and a subset of each side", () => {
  fc.assert(
    fc.property(caps, caps, caps, (a, b, c) => {
      ok(a.intersect(b).equals(b.intersect(a)));
      ok(a.intersect(b).intersect(c).equals(a.intersect(b.intersect(c))));
      ok(a.intersect(a).equals(a));
      ok(a.intersect(b).isSubsetOf(a) && a.intersect(b).isSubsetOf(b));
    }),
    SEEDED,
  );
});

Deno.test("fixating gives one of the formats", () => {
  fc.assert(
    fc.property(caps.filter((c) => c.structures.length > 0), structure, (set, wanted) => {
      ok(set.fixate(wanted).isFixed && set.fixate(wanted).isSubsetOf(set));
    }),
    SEEDED,
  );
  const nearest = Caps.from("video/x-raw, width=[2, 100], height={10, 50}").fixate(
    Caps.from("video/x-raw, width=640, height=45"),
  );
  equal(`${nearest}`, "video/x-raw, width=(int)100, height=(int)50");
});

Deno.test("printed caps read back the same, whatever their text holds", () => {
  const anyValue = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.integer(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.boolean(),
  );
  const wild = fc.array(anyValue, { minLength: 1, maxLength: 3 }).map((values) =>
    Caps.of("a/b", { field: values })
  );
  fc.assert(
    fc.property(fc.oneof(caps, wild), (given) => {
      ok(Caps.from(`${given}`).equals(given));
      equal(`${Caps.from(`${given}`)}`, `${given}`);
    }),
    SEEDED,
  );
});

Deno.test("any text gives caps, or an error with a caret", () => {
  const piece = fc.constantFrom(
    "a/b",
    ",",
    ";",
    "=",
    "x",
    "[",
    "]",
    "{",
    "}",
    "(int)",
    "(",
    "1",
    "1/0",
    "2/3",
    '"',
    "\\",
    " ",
    "-",
    "1e999",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      try {
        Caps.from(`a/b,${pieces.join("")}`);
      } catch (error) {
        ok(error instanceof AirchainError && error.message.endsWith("^"), error.stack);
      }
    }),
    { ...SEEDED, numRuns: 3000 },
  );
  throws(() => Caps.from("video/x-raw, width=[8, 2]"), {
    message: /lower first.*\n {2}video\/x-raw, width=\[8, 2\]\n {21}\^$/,
  });
});

Deno.test("GStreamer reads our caps, and prints them as we do", async () => {
  const ours = Caps.from(
    "video/x-raw,format={I420,v210},width=[16,1920],framerate=[25/1,60000/1001],flag=true;audio/x-raw,rate=48000",
  );
  const { stdout } = await run(
    "gst-launch-1.0",
    words`-v fakesrc num-buffers=0 ! capsfilter name=f caps=${`${ours}`} ! fakesink`,
    { env: { GST_DEBUG: "capsfilter:5", GST_DEBUG_FILE: "-", GST_DEBUG_NO_COLOR: "1" } },
  );
  const theirs = /set new caps (.*)/.exec(stdout)[1];
  ok(Caps.from(theirs).equals(ours), theirs);
  equal(theirs.replaceAll("(string)", ""), `${ours}`.replaceAll("(string)", ""));
});
