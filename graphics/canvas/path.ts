/** The methods that build a path, and `Path2D`. */
import { check, shown, warnOnce } from "../complain.ts";
import { finite, fromInit } from "../matrix.ts";
import { ellipseMatrix, Outline, sweepOf } from "./outline.ts";
import { addSvgPath } from "./svg-path.ts";

/** A radius, or the two of an ellipse. */
export type Radius = number | { readonly x?: number; readonly y?: number };

const QUARTER = Math.PI / 2;

function radiiOf(radius: Radius): [x: number, y: number] {
  const [x, y] = typeof radius === "object" ? [radius.x ?? 0, radius.y ?? 0] : [radius, radius];
  check(!(x < 0 || y < 0), "a radius", radius, "0 or more");
  return [+x, +y];
}

/** The figures that a path holds. */
export let outlineOf: (path: CanvasPath) => Outline;

/**
 * What a context and a `Path2D` both do. Angles are in radians, clockwise from the right. A call
 * with a number that is not finite does nothing, as on the web.
 */
export class CanvasPath {
  readonly #outline = new Outline();

  static {
    outlineOf = (path) => path.#outline;
  }

  /** Starts a new figure. */
  moveTo(x: number, y: number): void {
    if (finite(x, y)) this.#outline.move(x, y);
  }

  /** Adds a straight line. */
  lineTo(x: number, y: number): void {
    if (finite(x, y)) this.#outline.line(x, y);
  }

  /** Joins the figure's end to its start. */
  closePath(): void {
    this.#outline.close();
  }

  /** Adds a curve with one control point. */
  quadraticCurveTo(cpx: number, cpy: number, x: number, y: number): void {
    if (finite(cpx, cpy, x, y)) this.#outline.quadratic(cpx, cpy, x, y);
  }

  /** Adds a curve with two control points. */
  bezierCurveTo(
    cp1x: number,
    cp1y: number,
    cp2x: number,
    cp2y: number,
    x: number,
    y: number,
  ): void {
    if (finite(cp1x, cp1y, cp2x, cp2y, x, y)) this.#outline.cubic(cp1x, cp1y, cp2x, cp2y, x, y);
  }

  /** Adds part of a circle. */
  arc(
    x: number,
    y: number,
    radius: number,
    startAngle: number,
    endAngle: number,
    counterclockwise = false,
  ): void {
    this.ellipse(x, y, radius, radius, 0, startAngle, endAngle, counterclockwise);
  }

  /** Adds part of an ellipse. */
  ellipse(
    x: number,
    y: number,
    radiusX: number,
    radiusY: number,
    rotation: number,
    startAngle: number,
    endAngle: number,
    counterclockwise = false,
  ): void {
    if (!finite(x, y, radiusX, radiusY, rotation, startAngle, endAngle)) return;
    const shape = ellipseMatrix(x, y, radiiOf(radiusX)[0], radiiOf(radiusY)[0], rotation);
    this.#outline.arc(shape, +startAngle, sweepOf(startAngle, endAngle, counterclockwise));
  }

  /** Heads for the first point, and rounds the corner there towards the second. */
  arcTo(x1: number, y1: number, x2: number, y2: number, radius: number): void {
    if (!finite(x1, y1, x2, y2, radius)) return;
    radiiOf(radius);
    const [x0, y0] = this.#outline.current ?? [x1, y1];
    const [before, after] = [Math.hypot(x1 - x0, y1 - y0), Math.hypot(x2 - x1, y2 - y1)];
    const heading = Math.atan2(y1 - y0, x1 - x0);
    const change = Math.atan2(y2 - y1, x2 - x1) - heading;
    if (!(Math.min(before, after, radius, Math.abs(Math.sin(change))) > 1e-9)) {
      return this.#outline.line(x1, y1);
    }
    const turn = Math.atan2(Math.sin(change), Math.cos(change));
    const [back, aside] = [radius * Math.tan(Math.abs(turn) / 2), radius * Math.sign(turn)];
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    const circle = ellipseMatrix(
      x1 - back * cos - aside * sin,
      y1 - back * sin + aside * cos,
      radius,
      radius,
    );
    this.#outline.arc(circle, heading - Math.sign(turn) * QUARTER, turn);
  }

  /** Adds a rectangle. */
  rect(x: number, y: number, width: number, height: number): void {
    if (finite(x, y, width, height)) this.#outline.rect(x, y, width, height);
  }

  /** Adds a rectangle with round corners. Up to four radii are read as in CSS's `border-radius`. */
  roundRect(
    x: number,
    y: number,
    width: number,
    height: number,
    radii: Radius | Iterable<Radius> = 0,
  ): void {
    const given = (typeof radii === "object" && Symbol.iterator in radii ? [...radii] : [radii])
      .map(radiiOf);
    check(given.length >= 1 && given.length <= 4, "a rectangle's radii", radii, "one to four");
    if (!finite(x, y, width, height, ...given.flat())) return;
    const [topLeft, topRight = topLeft, bottomRight = topLeft, bottomLeft = topRight] = given;
    const across = Math.max(topLeft[0] + topRight[0], bottomLeft[0] + bottomRight[0]);
    const down = Math.max(topLeft[1] + bottomLeft[1], topRight[1] + bottomRight[1]);
    const fit = Math.min(
      1,
      across ? Math.abs(width) / across : 1,
      down ? Math.abs(height) / down : 1,
    );
    // A negative side mirrors the shape.
    const [fitX, fitY] = [width < 0 ? -fit : fit, height < 0 ? -fit : fit];
    this.#outline.move(+x + topLeft[0] * fitX, y);
    [topRight, bottomRight, bottomLeft, topLeft].forEach((radius, corner) => {
      const [rx, ry] = [radius[0] * fitX, radius[1] * fitY];
      const centreX = +x + (corner < 2 ? width - rx : rx);
      const centreY = +y + (corner === 1 || corner === 2 ? height - ry : ry);
      if (rx === 0 || ry === 0) {
        this.#outline.line(+x + (corner < 2 ? +width : 0), +y + (corner % 3 ? +height : 0));
      } else this.#outline.arc([rx, 0, 0, ry, centreX, centreY], (corner - 1) * QUARTER, QUARTER);
    });
    this.#outline.close();
    this.#outline.move(x, y);
  }

  /** Adds a regular polygon. Its first corner points up, and `rotation` turns it. Not on the web. */
  polygon(x: number, y: number, radius: Radius, sides: number, rotation = 0): void {
    const valid = Number.isInteger(sides) && sides >= 3 && sides <= 10000;
    check(valid, "a polygon's sides", sides, "a whole number from 3 to 10000");
    const [rx, ry] = radiiOf(radius);
    const angles = Array.from({ length: sides }, (_, i) => rotation + 4 * QUARTER * i / sides);
    this.polyline(angles.flatMap((at) => [x + rx * Math.sin(at), y - ry * Math.cos(at)]), true);
  }

  /** Adds a slice of a circle or of an ellipse, closed through its centre. Not on the web. */
  pie(
    x: number,
    y: number,
    radius: Radius,
    startAngle: number,
    endAngle: number,
    counterclockwise = false,
  ): void {
    const [rx, ry] = radiiOf(radius);
    if (!finite(x, y, rx, ry, startAngle, endAngle)) return;
    const sweep = sweepOf(startAngle, endAngle, counterclockwise);
    const out = Math.abs(sweep) >= 4 * QUARTER ? 1 : 0; // a whole pie has no cut
    this.#outline.move(x + out * rx * Math.cos(startAngle), y + out * ry * Math.sin(startAngle));
    this.#outline.arc(ellipseMatrix(x, y, rx, ry), startAngle, sweep);
    this.#outline.close();
  }

  /**
   * Adds a figure through points that are given as x, y, x, y and so on, in an array or a typed
   * array. A point that is not finite leaves a gap. Not on the web.
   */
  polyline(points: ArrayLike<number>, closed = false): void {
    check(points.length % 2 === 0, "a polyline's count of numbers", points.length, "even");
    let joined = false;
    for (let i = 0; i < points.length; i += 2) {
      const usable = finite(points[i], points[i + 1]);
      if (usable) this.#outline[joined ? "line" : "move"](points[i], points[i + 1]);
      joined = usable;
    }
    if (closed && joined) this.#outline.close();
  }
}

/**
 * A path that can be kept and drawn again.
 *
 * @example
 * ```ts
 * import { Canvas, Path2D } from "airchain";
 *
 * new Canvas(100, 100).getContext("2d").fill(new Path2D("M10 10 h80 l-40 70 z"));
 * ```
 */
export class Path2D extends CanvasPath {
  /** Makes an empty path, a copy of another, or one from SVG path data. */
  constructor(path?: Path2D | string) {
    super();
    if (path instanceof Path2D) this.addPath(path);
    else if (path !== undefined) {
      const rest = addSvgPath(outlineOf(this), String(path));
      if (rest) warnOnce("path", `a path's data is wrong from ${shown(rest)}, so it ends there.`);
    }
  }

  /** Adds another path's figures, moved by `transform`. */
  addPath(path: Path2D, transform?: DOMMatrix2DInit): void {
    check(path instanceof Path2D, "the path to add", path, "a Path2D");
    const matrix = fromInit(transform);
    if (finite(...matrix)) outlineOf(this).append(outlineOf(path), matrix);
  }
}
