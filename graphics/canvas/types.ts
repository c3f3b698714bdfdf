/** What a script sees of a 2D context. Names and meanings are the web's, except where it says so. */
import type { Image } from "../image.ts";
import type { Canvas } from "./canvas.ts";
import type { CanvasPath, Path2D } from "./path.ts";

/** What can be drawn as an image. */
export type CanvasImageSource = Image | Canvas;

/** Which parts of a path are inside it. */
export type CanvasFillRule = "nonzero" | "evenodd";

/** Colours that blend along a line, or between two circles. */
export interface CanvasGradient {
  /** Adds a CSS colour at an offset from 0 to 1. */
  addColorStop(offset: number, color: string): void;
}

/** An image that repeats. */
export interface CanvasPattern {
  /** Moves, turns or scales the image. */
  setTransform(transform?: DOMMatrix2DInit): void;
}

/** The size of a text. Distances are from the point that `textAlign` and `textBaseline` choose. */
export interface TextMetrics {
  /** How far the text advances. */
  readonly width: number;
  /** Leftwards to the first ink. */
  readonly actualBoundingBoxLeft: number;
  /** Rightwards to the last ink. */
  readonly actualBoundingBoxRight: number;
  /** Up to the highest ink. */
  readonly actualBoundingBoxAscent: number;
  /** Down to the lowest ink. */
  readonly actualBoundingBoxDescent: number;
  /** Up to the top of the font's line. */
  readonly fontBoundingBoxAscent: number;
  /** Down to the bottom of the font's line. */
  readonly fontBoundingBoxDescent: number;
  /** Up to the top of the em square. */
  readonly emHeightAscent: number;
  /** Down to the bottom of the em square. */
  readonly emHeightDescent: number;
  /** Up to the hanging baseline. */
  readonly hangingBaseline: number;
  /** Up to the alphabetic baseline. */
  readonly alphabeticBaseline: number;
  /** Up to the ideographic baseline. */
  readonly ideographicBaseline: number;
}

/** A context's properties. A wrong value is ignored, with one warning. */
export interface CanvasStyles {
  /** What fills: a CSS colour, a gradient or a pattern. Default: black. */
  fillStyle: string | CanvasGradient | CanvasPattern;
  /** What strokes. Default: black. */
  strokeStyle: string | CanvasGradient | CanvasPattern;
  /** The opacity of all that is drawn, from 0 to 1. Default: 1. */
  globalAlpha: number;
  /** How drawing combines with what the canvas holds. Default: `"source-over"`. */
  globalCompositeOperation:
    | `${"source" | "destination"}-${"over" | "in" | "out" | "atop"}`
    | ("lighter" | "copy" | "xor" | "multiply" | "screen" | "overlay" | "darken" | "lighten")
    | ("color-dodge" | "color-burn" | "hard-light" | "soft-light" | "difference" | "exclusion")
    | ("hue" | "saturation" | "color" | "luminosity");
  /** Whether the edges of shapes and text are smoothed. Not on the web. Default: true. */
  antialias: boolean;
  /** Whether scaled images are smoothed. Default: true. */
  imageSmoothingEnabled: boolean;
  /** `"high"` is sharper and slower than the other two, which are alike. Default: `"low"`. */
  imageSmoothingQuality: "low" | "medium" | "high";
  /** Default: 1. */
  lineWidth: number;
  /** The shape of a stroke's ends. Default: `"butt"`. */
  lineCap: "butt" | "round" | "square";
  /** The shape of a stroke's corners. Default: `"miter"`. */
  lineJoin: "miter" | "round" | "bevel";
  /** The longest point of a corner, in line widths. Default: 10. */
  miterLimit: number;
  /** How far into its dashes a stroke starts. Default: 0. */
  lineDashOffset: number;
  /** Default: transparent, which draws no shadow. */
  shadowColor: string;
  /** Twice the blur's standard deviation. The transform doesn't change it. Default: 0. */
  shadowBlur: number;
  /** Default: 0. */
  shadowOffsetX: number;
  /** Default: 0. */
  shadowOffsetY: number;
  /** A CSS font, as in `"bold 48px Inter, sans-serif"`. Default: `"10px sans-serif"`. */
  font: string;
  /** Default: `"auto"`, which kerns. */
  fontKerning: "auto" | "normal" | "none";
  /** Chooses a narrower or a wider member of the family. Default: `"normal"`. */
  fontStretch: "normal" | `${"" | "ultra-" | "extra-" | "semi-"}${"condensed" | "expanded"}`;
  /** Default: `"normal"`. */
  fontVariantCaps: "normal" | "small-caps";
  /** `"tabular-nums"` keeps a running clock from shaking. Not on the web. Default: `"normal"`. */
  fontVariantNumeric: "normal" | "tabular-nums";
  /** A CSS length that is added after each letter. Default: `"0px"`. */
  letterSpacing: string;
  /** A CSS length that is added to each space. Default: `"0px"`. */
  wordSpacing: string;
  /** Default: `"start"`. */
  textAlign: "start" | "end" | "left" | "right" | "center";
  /** Default: `"alphabetic"`. */
  textBaseline: "top" | "hanging" | "middle" | "alphabetic" | "ideographic" | "bottom";
  /** The direction of the paragraph. Default: `"inherit"`, which is left to right. */
  direction: "inherit" | "ltr" | "rtl";
  /** The language, which chooses between Chinese and Japanese forms. Default: `"inherit"`. */
  lang: string;
}

/** The web's Canvas 2D, with polygons, pies, polylines and masks. */
export interface CanvasRenderingContext2D extends CanvasStyles, CanvasPath {
  /** The canvas that this draws on. */
  readonly canvas: Canvas;

  /** Remembers the properties, the transform, the clip and the masks. */
  save(): void;
  /** Goes back to what was saved last. */
  restore(): void;
  /** Clears the canvas, and returns everything to its default. */
  reset(): void;

  /** Moves the origin. */
  translate(x: number, y: number): void;
  /** Scales about the origin. */
  scale(x: number, y: number): void;
  /** Turns clockwise about the origin, in radians. */
  rotate(angle: number): void;
  /** Multiplies the transform by a matrix. */
  transform(a: number, b: number, c: number, d: number, e: number, f: number): void;
  /** Replaces the transform. */
  setTransform(a: number, b: number, c: number, d: number, e: number, f: number): void;
  /** Replaces the transform. */
  setTransform(transform?: DOMMatrix2DInit): void;
  /** Removes the transform. */
  resetTransform(): void;
  /** A copy of the transform. */
  getTransform(): DOMMatrix;

  /** Sets the lengths of dashes and gaps, in turn. None gives a solid line. */
  setLineDash(segments: Iterable<number>): void;
  /** The lengths of dashes and gaps. */
  getLineDash(): number[];
  /** Makes a gradient from one point to another. */
  createLinearGradient(x0: number, y0: number, x1: number, y1: number): CanvasGradient;
  /** Makes a gradient from one circle to another. */
  createRadialGradient(
    x0: number,
    y0: number,
    r0: number,
    x1: number,
    y1: number,
    r1: number,
  ): CanvasGradient;
  /** Makes a pattern of an image, as it is now. */
  createPattern(
    image: CanvasImageSource,
    repetition?: "repeat" | "repeat-x" | "repeat-y" | "no-repeat" | "" | null,
  ): CanvasPattern;

  /** Fills a rectangle. */
  fillRect(x: number, y: number, width: number, height: number): void;
  /** Outlines a rectangle. */
  strokeRect(x: number, y: number, width: number, height: number): void;
  /** Makes a rectangle transparent. */
  clearRect(x: number, y: number, width: number, height: number): void;

  /** Empties the current path. */
  beginPath(): void;
  /** Fills the current path. */
  fill(fillRule?: CanvasFillRule): void;
  /** Fills a path. */
  fill(path: Path2D, fillRule?: CanvasFillRule): void;
  /** Outlines a path, or the current one. */
  stroke(path?: Path2D): void;
  /** Limits drawing to the current path, until `restore()`. */
  clip(fillRule?: CanvasFillRule): void;
  /** Limits drawing to a path, until `restore()`. */
  clip(path: Path2D, fillRule?: CanvasFillRule): void;
  /**
   * Limits drawing to where an image is opaque, or with `"luminance"` to where it is white, until
   * `restore()`. The image is placed as `drawImage` would place it. Not on the web.
   */
  mask(
    image: CanvasImageSource,
    x?: number,
    y?: number,
    width?: number,
    height?: number,
    mode?: "alpha" | "luminance",
  ): void;
  /** Whether the current path holds a point, which the transform doesn't move. */
  isPointInPath(x: number, y: number, fillRule?: CanvasFillRule): boolean;
  /** Whether a path holds a point, which the transform doesn't move. */
  isPointInPath(path: Path2D, x: number, y: number, fillRule?: CanvasFillRule): boolean;
  /** Whether stroking the current path would cover a point. */
  isPointInStroke(x: number, y: number): boolean;
  /** Whether stroking a path would cover a point. */
  isPointInStroke(path: Path2D, x: number, y: number): boolean;

  /** Fills one line of text, squeezed if it is wider than `maxWidth`. */
  fillText(text: string, x: number, y: number, maxWidth?: number): void;
  /** Outlines one line of text, squeezed if it is wider than `maxWidth`. */
  strokeText(text: string, x: number, y: number, maxWidth?: number): void;
  /** Measures one line of text. */
  measureText(text: string): TextMetrics;

  /** Draws an image, with a unit for each of its pixels. */
  drawImage(image: CanvasImageSource, dx: number, dy: number): void;
  /** Draws an image, scaled to a rectangle. */
  drawImage(image: CanvasImageSource, dx: number, dy: number, dw: number, dh: number): void;
  /** Draws a part of an image, scaled to a rectangle. */
  drawImage(
    image: CanvasImageSource,
    sx: number,
    sy: number,
    sw: number,
    sh: number,
    dx: number,
    dy: number,
    dw: number,
    dh: number,
  ): void;

  /** Makes transparent pixels. */
  createImageData(width: number, height: number): ImageData;
  /** Makes transparent pixels, as many as `like` has. */
  createImageData(like: ImageData): ImageData;
  /** Copies pixels out, as RGBA. The rectangle is in pixels, whatever the canvas's scale. */
  getImageData(x: number, y: number, width: number, height: number): ImageData;
  /** Replaces pixels, whatever the transform, the clip and the properties are. */
  putImageData(data: ImageData, x: number, y: number): void;
  /** Replaces pixels with a part of `data`. */
  putImageData(
    data: ImageData,
    x: number,
    y: number,
    dirtyX: number,
    dirtyY: number,
    dirtyWidth: number,
    dirtyHeight: number,
  ): void;
}
