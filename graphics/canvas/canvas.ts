/** The canvas itself. */
import { MAX_SIDE } from "../../ffi/picture.ts";
import { check, checkChoice, checkKeys, checkPositive } from "../complain.ts";
import { registerSource } from "../image.ts";
import { createContext } from "./context.ts";
import { Surface } from "./surface.ts";
import type { CanvasRenderingContext2D } from "./types.ts";

/** Options for a {@linkcode Canvas}. */
export interface CanvasOptions {
  /**
   * Pixels for each unit that a script draws in, so that one design serves any resolution. It lies
   * under the context's transform, and scales shadows too. Default: 1.
   */
  readonly scale?: number | { readonly x: number; readonly y: number };
}

function checkSide(name: string, side: number): number {
  const valid = side >= 1 && side <= MAX_SIDE;
  check(valid, `a canvas's ${name}`, side, `from 1 to ${MAX_SIDE} pixels`);
  return Math.trunc(side);
}

/**
 * An offscreen picture to draw on, which starts clear. It can be drawn on another as an image.
 *
 * @example
 * ```ts
 * import { Canvas } from "airchain";
 *
 * const canvas = new Canvas(640, 360);
 * const ctx = canvas.getContext("2d");
 * ctx.font = "bold 56px sans-serif";
 * ctx.fillText("On air", 40, 200);
 * const file = await canvas.toPng();
 * ```
 */
export class Canvas {
  readonly #surface: Surface;
  readonly #context: CanvasRenderingContext2D;

  /** Makes a canvas of this many pixels. */
  constructor(width: number, height: number, options: CanvasOptions = {}) {
    checkKeys("Canvas", options, ["scale"]);
    const { scale = 1 } = options;
    const [x, y] = (typeof scale === "object" ? [scale.x, scale.y] : [scale, scale])
      .map((factor) => checkPositive("a canvas's scale", factor));
    const size = [checkSide("width", width), checkSide("height", height)] as const;
    this.#surface = new Surface(...size, [x, 0, 0, y, 0, 0]);
    this.#context = createContext(this, this.#surface);
    registerSource(this, () => this.#surface.snapshot());
  }

  /** The width in pixels. Setting it clears the canvas and resets its context. */
  get width(): number {
    return this.#surface.width;
  }

  set width(width: number) {
    this.#surface.width = checkSide("width", width);
    this.#context.reset();
  }

  /** The height in pixels. Setting it clears the canvas and resets its context. */
  get height(): number {
    return this.#surface.height;
  }

  set height(height: number) {
    this.#surface.height = checkSide("height", height);
    this.#context.reset();
  }

  /** The context that draws on this canvas. It is the same one each time. */
  getContext(kind: "2d"): CanvasRenderingContext2D {
    checkChoice("the kind of context", kind, ["2d"]);
    return this.#context;
  }

  /** The bytes of a PNG file of what has been drawn so far, with its transparency. */
  toPng(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#surface.snapshot().encodePng();
  }

  /** Clears the canvas, which frees its pixels without waiting for the garbage collector. */
  [Symbol.dispose](): void {
    this.#context.reset();
  }
}
