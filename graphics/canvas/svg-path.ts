/** SVG's path data (SVG 2, chapter 9). */
import { ellipseMatrix, type Outline } from "./outline.ts";

/** What each command takes: `x` and `y` may be relative, `n` is any number, and `f` is a flag. */
const ARGUMENTS: Readonly<Record<string, string>> = {
  m: "xy",
  l: "xy",
  h: "x",
  v: "y",
  c: "xyxyxy",
  s: "xyxy",
  q: "xyxy",
  t: "xy",
  a: "nnnffxy",
  z: "",
};

const COMMAND = /\s*([mlhvcsqtaz])/iy;
const NUMBER = /\s*(?:,\s*)?([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)/iy;
const FLAG = /\s*(?:,\s*)?([01])/y;

/** Finds the centre of an arc that is given by its ends, and draws it. */
function addArc(outline: Outline, x0: number, y0: number, values: readonly number[]): void {
  const [radiusX, radiusY, degrees, large, clockwise, x, y] = values;
  if (x === x0 && y === y0) return;
  if (radiusX === 0 || radiusY === 0) return outline.line(x, y);
  const rotation = degrees * Math.PI / 180;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const [rx, ry] = [Math.abs(radiusX), Math.abs(radiusY)];
  // Half the chord, in the space where the ellipse is the unit circle.
  const u = (cos * (x - x0) + sin * (y - y0)) / 2 / rx;
  const v = (cos * (y - y0) - sin * (x - x0)) / 2 / ry;
  const half = Math.hypot(u, v);
  const growth = Math.max(1, half); // radii that are too short grow until they reach
  const minor = 2 * Math.asin(half / growth);
  const sweep = (large ? 2 * Math.PI - minor : minor) * (clockwise ? 1 : -1);
  const start = Math.atan2(v, u) - sweep / 2 - Math.sign(sweep) * Math.PI / 2;
  const [a, b, c, d] = ellipseMatrix(0, 0, rx * growth, ry * growth, rotation);
  const [across, down] = [Math.cos(start), Math.sin(start)];
  const centre = [x0 - a * across - c * down, y0 - b * across - d * down] as const;
  outline.arc([a, b, c, d, ...centre], start, sweep, true);
}

/** Adds path data up to its first error, as browsers do, and gives the text that is left. */
export function addSvgPath(outline: Outline, data: string): string {
  let at = 0;
  const read = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(data);
    if (match) at = pattern.lastIndex;
    return match?.[1];
  };
  let [x, y, controlX, controlY] = [0, 0, 0, 0];
  let [letter, previous] = ["", ""];
  for (;;) {
    const begin = at;
    // Numbers with no command repeat the last one, and those after a move are lines.
    letter = read(COMMAND) ?? ({ m: "l", M: "L", z: "", Z: "" }[letter] ?? letter);
    const command = letter.toLowerCase();
    const relative = letter === command;
    const values = [...ARGUMENTS[command] ?? ""].map((kind) =>
      Number(read(kind === "f" ? FLAG : NUMBER)) +
      (relative && kind === "x" ? x : relative && kind === "y" ? y : 0)
    );
    if (!command || !values.every(Number.isFinite) || (!previous && command !== "m")) {
      return data.slice(begin).trim();
    }
    if (command === "h") values.push(y);
    if (command === "v") values.unshift(x);
    if (command === "s" || command === "t") {
      const smooth = (command === "s" ? "cs" : "qt").includes(previous);
      values.unshift(smooth ? 2 * x - controlX : x, smooth ? 2 * y - controlY : y);
    }
    const [v0, v1, v2, v3, v4, v5] = values;
    if (command === "m") outline.move(v0, v1);
    else if (command === "z") outline.close();
    else if (command === "a") addArc(outline, x, y, values);
    else if (values.length === 2) outline.line(v0, v1);
    else if (values.length === 4) outline.quadratic(v0, v1, v2, v3);
    else outline.cubic(v0, v1, v2, v3, v4, v5);
    [controlX, controlY] = values.slice(-4);
    [x, y] = command === "z" ? outline.current! : values.slice(-2);
    previous = command;
  }
}
