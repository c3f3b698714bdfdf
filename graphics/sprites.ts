/** Many small images from one atlas, drawn by one command. */
import { grown } from "../ffi/canvas/list.ts";
import { insideOf } from "./canvas/context.ts";
import type { CanvasImageSource, CanvasRenderingContext2D } from "./canvas/types.ts";
import { check, checkKeys } from "./complain.ts";
import { checkColour, type Colour, formatColour } from "./css/colour.ts";
import type { Box } from "./frame.ts";
import { bitmapOf } from "./image.ts";
import { fromInit, IDENTITY, type Matrix } from "./matrix.ts";

/** One image of a batch. One with a number that is not finite is not drawn. */
export interface Sprite {
  /** Its left edge. Default: 0. */
  readonly x?: number;
  /** Its top edge. Default: 0. */
  readonly y?: number;
  /** Default: its source's. */
  readonly width?: number;
  /** Default: its source's. */
  readonly height?: number;
  /** The part of the atlas that it shows, in whole pixels. Default: the first cell. */
  readonly source?: Box;
  /** Sets `source` to a cell of the grid, counted along the rows from 0. */
  readonly cell?: number;
  /** A CSS colour that its own are multiplied by. Default: white. */
  readonly tint?: string;
  /** Its opacity, from 0 to 1. Default: 1. */
  readonly opacity?: number;
  /** Turns it clockwise about its middle, in radians. Default: 0. */
  readonly rotation?: number;
  /** Applies after all the above, and before the context's transform. Default: none. */
  readonly transform?: DOMMatrix2DInit;
}

/** How an atlas is divided into equal cells. */
export interface SpriteGrid {
  /** Default: 1. */
  readonly columns?: number;
  /** Default: 1. */
  readonly rows?: number;
}

interface Stored {
  x: number;
  y: number;
  width: number | undefined;
  height: number | undefined;
  source: Box;
  tint: Colour;
  opacity: number;
  rotation: number;
  transform: Matrix;
}

const KEYS = [
  "x",
  "y",
  "rotation",
  "opacity",
  "tint",
  "cell",
  "width",
  "height",
  "source",
  "transform",
];
const WHITE: Colour = [1, 1, 1, 1];
/** The numbers of one sprite in a display list. */
const SIZE = 14;

/**
 * Sprites that share one image. They are drawn in the order that they were added.
 *
 * @example
 * ```ts
 * import { Canvas } from "airchain";
 * import { SpriteBatch } from "airchain/graphics";
 *
 * const atlas = new Canvas(128, 32);
 * const confetti = new SpriteBatch(atlas, { columns: 4 });
 * const index = confetti.add({ x: 10, y: 10, cell: 2, tint: "gold" });
 * confetti.set(index, { rotation: 0.3 });
 * confetti.draw(new Canvas(640, 360).getContext("2d"));
 * ```
 */
export class SpriteBatch {
  readonly #image: CanvasImageSource;
  readonly #size: readonly [width: number, height: number];
  readonly #columns: number;
  readonly #rows: number;
  #sprites: Stored[] = [];
  #numbers: Float64Array = new Float64Array(0);

  /** Makes an empty batch. The grid's cells must be whole pixels. */
  constructor(atlas: CanvasImageSource, grid: SpriteGrid = {}) {
    checkKeys("SpriteBatch", grid, ["columns", "rows"]);
    const { width, height } = bitmapOf(atlas);
    const dividing = (name: string, count: number, side: number): number => {
      const valid = Number.isInteger(count) && count > 0 && side % count === 0;
      check(valid, `an atlas's ${name}`, count, `a whole number that divides its ${side} pixels`);
      return count;
    };
    this.#image = atlas;
    this.#size = [width, height];
    this.#columns = dividing("columns", grid.columns ?? 1, width);
    this.#rows = dividing("rows", grid.rows ?? 1, height);
  }

  /** How many sprites it holds. */
  get count(): number {
    return this.#sprites.length;
  }

  /** The part of the atlas that a cell is, counted along the rows from 0. */
  cell(index: number): Box {
    const count = this.#columns * this.#rows;
    if (!(Number.isInteger(index) && index >= 0 && index < count)) {
      check(false, "a sprite's cell", index, `a whole number from 0 to ${count - 1}`);
    }
    const [width, height] = [this.#size[0] / this.#columns, this.#size[1] / this.#rows];
    return {
      x: index % this.#columns * width,
      y: Math.floor(index / this.#columns) * height,
      width,
      height,
    };
  }

  /** Adds a sprite, or an array of them, and gives the index of the first. */
  add(sprites: Sprite | readonly Sprite[]): number {
    const first = this.count;
    const added = (Array.isArray(sprites) ? sprites : [sprites]).map((sprite) =>
      this.#change({
        x: 0,
        y: 0,
        width: undefined,
        height: undefined,
        source: this.cell(0),
        tint: WHITE,
        opacity: 1,
        rotation: 0,
        transform: IDENTITY,
      }, sprite)
    );
    for (const sprite of added) this.#sprites.push(sprite);
    return first;
  }

  /** Changes what is given of a sprite, and leaves the rest. */
  set(index: number, changes: Sprite): void {
    this.#change(this.#at(index), changes);
  }

  /** A copy of a sprite, with its defaults filled in. */
  get(index: number): Required<Omit<Sprite, "cell">> {
    const { source, tint, transform: [a, b, c, d, e, f], ...rest } = this.#at(index);
    return {
      ...rest,
      width: rest.width ?? source.width,
      height: rest.height ?? source.height,
      source: { ...source },
      tint: formatColour(tint),
      transform: { a, b, c, d, e, f },
    };
  }

  /** Removes every sprite. */
  clear(): void {
    this.#sprites = [];
  }

  /** Draws them all as one shape, under the context's transform, clip, alpha, shadow and operation. */
  draw(ctx: CanvasRenderingContext2D): void {
    const { surface, state } = insideOf(ctx);
    const atlas = bitmapOf(this.#image);
    if (atlas.width !== this.#size[0] || atlas.height !== this.#size[1]) {
      check(
        false,
        "an atlas's size",
        [atlas.width, atlas.height],
        `${this.#size.join("×")}, as when its batch was made`,
      );
    }
    const length = SIZE * this.count;
    if (this.#numbers.length < length) this.#numbers = grown(this.#numbers, 2 * length);
    this.#sprites.forEach((sprite, index) => encode(sprite, this.#numbers, SIZE * index));
    surface.sprites(state, atlas, this.count, this.#numbers.subarray(0, length));
  }

  #at(index: number): Stored {
    const sprite = Number.isInteger(index) ? this.#sprites[index] : undefined;
    if (!sprite) {
      check(false, "a sprite's index", index, `a whole number below the count, ${this.count}`);
    }
    return sprite;
  }

  #change(sprite: Stored, changes: Sprite): Stored {
    checkKeys("a sprite", changes, KEYS);
    const { cell, source, tint, transform } = changes;
    const area = source
      ? this.#checked(source)
      : cell === undefined
      ? sprite.source
      : this.cell(cell);
    if (tint !== undefined) sprite.tint = checkColour("a sprite's tint", tint);
    if (transform) sprite.transform = fromInit(transform);
    sprite.source = area;
    sprite.x = changes.x ?? sprite.x;
    sprite.y = changes.y ?? sprite.y;
    sprite.width = changes.width ?? sprite.width;
    sprite.height = changes.height ?? sprite.height;
    sprite.opacity = changes.opacity ?? sprite.opacity;
    sprite.rotation = changes.rotation ?? sprite.rotation;
    return sprite;
  }

  #checked({ x, y, width, height }: Box): Box {
    const inside =
      [x, y, width - 1, height - 1].every((value) => Number.isInteger(value) && value >= 0) &&
      x + width <= this.#size[0] && y + height <= this.#size[1];
    const source = { x, y, width, height };
    if (!inside) {
      check(
        false,
        "a sprite's source",
        source,
        `whole pixels inside the ${this.#size.join("×")} atlas`,
      );
    }
    return source;
  }
}

function encode(sprite: Stored, to: Float64Array, at: number): void {
  const { source, tint, rotation, transform, width = source.width, height = source.height } =
    sprite;
  const cos = rotation === 0 ? 1 : Math.cos(rotation);
  const sin = rotation === 0 ? 0 : Math.sin(rotation);
  const across = width / source.width;
  const down = height / source.height;
  const x = sprite.x + (width * (1 - cos) + height * sin) / 2;
  const y = sprite.y + (height * (1 - cos) - width * sin) / 2;
  to[at] = source.x;
  to[at + 1] = source.y;
  to[at + 2] = source.width;
  to[at + 3] = source.height;
  // The product is written out, since an array for each sprite would keep the collector busy.
  for (let row = 0; row < 2; row++) {
    to[at + 4 + row] = (transform[row] * cos + transform[row + 2] * sin) * across;
    to[at + 6 + row] = (transform[row + 2] * cos - transform[row] * sin) * down;
    to[at + 8 + row] = transform[row] * x + transform[row + 2] * y + transform[row + 4];
  }
  for (let i = 0; i < 3; i++) to[at + 10 + i] = tint[i];
  to[at + 13] = tint[3] * sprite.opacity;
}
