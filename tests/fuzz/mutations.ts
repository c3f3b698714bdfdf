// Inputs that are nearly right: a good example with a few edits. A failure shrinks to the fewest.
import fc from "fast-check";

/** What breaks parsers of any language. */
const AWKWARD = [
  ..."\0\t\n\r \"'\\,;:.=!%#&<>(){}[]|/-+e0é\u00a0\u0301\u200b\u2028\u202e\ufeff\uffff٣９İ😀",
  ...["\ud800", "\r\n", "\n\n", "-1", "-0", "00", "1e308", "1e999", "1e-320", "0x10", "NaN"],
  ...["Infinity", "2147483648", "9007199254740993", "9".repeat(400), "null", "__proto__"],
  ...["constructor", "toString", "$&", "%zz"],
];

/** How long a repeated piece may grow. Work that is quadratic in this passes any limit on time. */
const LONGEST_RUN = 100_000;

const place = fc.nat(2 ** 20);

function editsOf(piece) {
  const span = fc.oneof(fc.nat(2), fc.nat(24));
  const edit = (weight, kind, more) => ({
    weight,
    arbitrary: fc.record({ kind: fc.constant(kind), at: fc.noBias(place), span, ...more }),
  });
  return fc.array(
    fc.oneof(
      edit(20, "replace", { piece }),
      edit(20, "insert", { piece }),
      edit(10, "word", { piece }),
      edit(8, "delete"),
      edit(8, "copy", { to: fc.noBias(place) }),
      edit(2, "cut"),
      edit(1, "repeat", { length: fc.constantFrom(300, 5000, LONGEST_RUN) }),
      edit(1, "flood", { piece, length: fc.constantFrom(300, 5000, LONGEST_RUN) }),
    ),
    { minLength: 1, maxLength: 4 },
  );
}

function edited(text, { kind, at: anywhere, span, piece, to, length }) {
  const at = anywhere % (text.length + 1);
  const [before, here, after] = [
    text.slice(0, at),
    text.substr(at, span + 1),
    text.slice(at + span + 1),
  ];
  const run = (unit) => unit && unit.repeat(Math.ceil(length / unit.length));
  if (kind === "replace") return before + piece + text.slice(at + piece.length);
  if (kind === "insert") return before + piece + here + after;
  if (kind === "word") return before + (here + after).replace(/[\w.]+/, () => piece);
  if (kind === "delete") return before + after;
  if (kind === "cut") return before;
  if (kind === "repeat") return before + run(here) + after;
  if (kind === "flood") return before + run(piece) + here + after;
  return text.slice(0, to % (text.length + 1)) + here + text.slice(to % (text.length + 1));
}

const mutants = (examples, piece) =>
  // Half have one edit alone, which gets further past a strict parser's first checks.
  fc.tuple(fc.noBias(fc.nat(examples.length - 1)), editsOf(piece), fc.boolean())
    .map(([index, edits, all]) =>
      edits.slice(0, all ? undefined : 1).reduce(edited, examples[index])
    );

/** Texts near the examples. `words` are more of the language than those have. */
export function texts(examples, words = []) {
  const own = new Set([...examples.flatMap((text) => text.match(/[\w-]+/g) ?? []), ...words]);
  const any = (list) => fc.noBias(fc.nat(list.length - 1)).map((index) => list[index]);
  return mutants(examples, fc.oneof(any(AWKWARD), any([...own])));
}

const NUMBERS = [0, -1, 1, 0.5, 255, 16385, 65536, 2 ** 31 - 1, 2 ** 31, 1e39, 1e308, 1e-300, NaN];
const toText = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

/** Bytes near the examples. */
export function bytes(examples) {
  const number = fc.tuple(
    fc.constantFrom(Uint8Array, Int32Array, Float64Array),
    fc.constantFrom(...NUMBERS),
  )
    .map(([Kind, value]) => new Uint8Array(Kind.of(value).buffer));
  const piece = fc.oneof(number, fc.uint8Array({ minLength: 1, maxLength: 4 })).map(toText);
  return mutants(examples.map(toText), piece).map((text) => {
    const made = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) made[i] = text.charCodeAt(i);
    return made;
  });
}

/** Text files: most with edits to their text, and some with edits to their bytes, in any encoding. */
export function files(examples, words) {
  const utf8 = (text) => new TextEncoder().encode(text);
  const utf16 = (text) =>
    new Uint8Array(Uint16Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer);
  return fc.oneof(
    { weight: 5, arbitrary: texts(examples, words).map(utf8) },
    { weight: 1, arbitrary: bytes([...examples.map(utf8), ...examples.map(utf16)]) },
  );
}

/** What `step` gives. Here a refusal is a finding too, as when a writer's own output is read. */
export function must(step) {
  try {
    return step();
  } catch (cause) {
    throw new Error(`what was accepted is then refused: ${cause.stack}`, { cause });
  }
}
