/** Colours as CSS Color Level 4 spells them. */
import { check } from "../complain.ts";
import { Memo } from "../memo.ts";
import { COLOUR_NAMES } from "./colour-names.ts";

/** In sRGB, from 0 to 1, and not premultiplied. */
export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

type Triple = [number, number, number];

/** A colour function: what 100% is for each argument (0 for a hue), and the way to sRGB. */
type Space = readonly [full: Triple, toRgb: (values: Triple) => number[]];

const clamp = (value: number): number => Math.min(1, Math.max(0, value));

function product(matrix: readonly Triple[], [x, y, z]: readonly number[]): number[] {
  return matrix.map((row) => row[0] * x + row[1] * y + row[2] * z);
}

function encodeGamma(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** The purest colour of a hue. */
function pure(degrees: number): number[] {
  const sixths = (degrees % 360 + 360) % 360 / 60;
  return [0, 4, 2].map((turn) => clamp(Math.abs((sixths + turn) % 6 - 3) - 1));
}

function fromHsl([hue, saturation, lightness]: Triple): number[] {
  const middle = clamp(lightness / 100);
  const chroma = (1 - Math.abs(2 * middle - 1)) * clamp(saturation / 100);
  return pure(hue).map((value) => middle + (value - 0.5) * chroma);
}

function fromHwb([hue, whiteness, blackness]: Triple): number[] {
  const total = Math.max(100, whiteness + blackness);
  return pure(hue).map((value) =>
    value * (1 - (whiteness + blackness) / total) + whiteness / total
  );
}

function fromLab([lightness, a, b]: Triple): number[] {
  const y = (lightness + 16) / 116;
  const expand = (t: number): number => t > 6 / 29 ? t ** 3 : 108 / 841 * (t - 4 / 29);
  const xyz = [0.96430 * expand(y + a / 500), expand(y), 0.82510 * expand(y - b / 200)]; // D50
  return product([
    [3.13414, -1.61739, -0.49066],
    [-0.97880, 1.91625, 0.03344],
    [0.07196, -0.22898, 1.40539],
  ], xyz).map(encodeGamma);
}

function fromOklab(lab: Triple): number[] {
  const cones = product(
    [[1, 0.39634, 0.21580], [1, -0.10556, -0.06385], [1, -0.08948, -1.29149]],
    lab,
  );
  return product([
    [4.07674, -3.30771, 0.23097],
    [-1.26844, 2.60976, -0.34132],
    [-0.00420, -0.70342, 1.70762],
  ], cones.map((value) => value ** 3)).map(encodeGamma);
}

function polar(convert: Space[1]): Space[1] {
  return ([lightness, chroma, degrees]) => {
    const angle = degrees * Math.PI / 180;
    return convert([lightness, chroma * Math.cos(angle), chroma * Math.sin(angle)]);
  };
}

const SPACES = new Map<string, Space>([
  ["rgb", [[255, 255, 255], (values) => values.map((value) => value / 255)]],
  ["hsl", [[0, 100, 100], fromHsl]],
  ["hwb", [[0, 100, 100], fromHwb]],
  ["lab", [[100, 125, 125], fromLab]],
  ["lch", [[100, 150, 0], polar(fromLab)]],
  ["oklab", [[1, 0.4, 0.4], fromOklab]],
  ["oklch", [[1, 0.4, 0], polar(fromOklab)]],
]);

const DEGREES: Readonly<Record<string, number>> = {
  deg: 1,
  grad: 0.9,
  rad: 180 / Math.PI,
  turn: 360,
};

/** Gives NaN for what is not a number in a unit that fits. */
function parseArgument(text: string, full: number): number {
  if (text === "none") return 0;
  const [, digits, unit] =
    /^([+-]?(?:\d+|\d*\.\d+)(?:e[+-]?\d+)?)(%|deg|g?rad|turn)?$/.exec(text) ?? [];
  if (unit === undefined) return Number(digits);
  if (full === 0) return Number(digits) * DEGREES[unit];
  return unit === "%" ? Number(digits) * full / 100 : NaN;
}

function parseFunction(text: string): Colour | undefined {
  const [, name = "", inside = ""] = /^([a-z]+)\(([^)]*)\)$/.exec(text) ?? [];
  const space = SPACES.get(name.replace(/^(rgb|hsl)a$/, "$1"));
  const [channels, ...alpha] = inside.split("/").map((part) => part.trim());
  const parts = channels.split(channels.includes(",") ? "," : /\s+/).map((part) => part.trim());
  const all = [...parts, ...alpha];
  if (!space || parts.length < 3 || all.length > 4) return;
  const values = all.map((part, index) => parseArgument(part, space[0][index] ?? 1));
  const rgb = space[1]([values[0], values[1], values[2]]);
  if (![...values, ...rgb].every(Number.isFinite)) return;
  const [red, green, blue] = rgb.map((value) => Math.round(255 * clamp(value) + 1e-9) / 255);
  return [red, green, blue, clamp(values[3] ?? 1)];
}

function parseHex(text: string): Colour | undefined {
  if (!/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(text)) return;
  const digits = (text.length < 6 ? text.replace(/\w/g, "$&$&") : text).slice(1).padEnd(8, "f");
  const byte = (at: number): number => parseInt(digits.slice(at, at + 2), 16) / 255;
  return [byte(0), byte(2), byte(4), byte(6)];
}

function parse(text: string): Colour | undefined {
  const plain = text.trim().toLowerCase();
  return parseHex(COLOUR_NAMES.get(plain) ?? plain) ?? parseFunction(plain);
}

const parsed = new Memo<Colour | undefined>(512);

/** The colour, or nothing if the text isn't one. */
export function parseColour(text: string): Colour | undefined {
  return parsed.get(text, parse);
}

/** The colour that an option names. Throws if it names none. */
export function checkColour(name: string, text: string): Colour {
  const colour = parseColour(String(text));
  check(colour !== undefined, name, text, 'a CSS colour, such as "white" or "#1e90ff"');
  return colour;
}

/** As a browser's canvas gives a colour back. */
export function formatColour(colour: Colour): string {
  const bytes = colour.slice(0, 3).map((value) => Math.round(255 * value));
  if (colour[3] < 1) return `rgba(${bytes.join(", ")}, ${Number(colour[3].toFixed(3))})`;
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
