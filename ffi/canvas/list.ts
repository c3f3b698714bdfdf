/** A display list while it is recorded. `native/include/canvas.h` has its grammar. */
import { PatchStruct, ResourceStruct } from "../generated/canvas.ts";
import { Handle } from "../handle.ts";
import type { Picture } from "../picture.ts";
import { canvas, type Resource } from "./library.ts";
import { addedFonts, faceOf } from "./text.ts";

/** Numbers, and the images and texts that they refer to. It holds those until it is cleared. */
export class DisplayList {
  #numbers = new Float64Array(1024);
  #length = 0;
  #heldBytes = 0;
  readonly #resources = new Map<Resource, number>();
  /** The number of each clip that the list has defined so far. */
  readonly clips: Map<object, number> = new Map();

  /** How many numbers it holds. */
  get length(): number {
    return this.#length;
  }

  /** The memory that the list keeps in use. */
  get bytes(): number {
    return 8 * this.#length + this.#heldBytes;
  }

  add(...numbers: number[]): void {
    this.addAll(numbers);
  }

  addAll(numbers: ArrayLike<number>): void {
    const end = this.#length + numbers.length;
    if (end > this.#numbers.length) this.#numbers = grown(this.#numbers, 2 * end);
    // The call costs more than the copying does, for a few numbers.
    if (numbers.length > 64) this.#numbers.set(numbers, this.#length);
    else for (let i = 0; i < numbers.length; i++) this.#numbers[this.#length + i] = numbers[i];
    this.#length = end;
  }

  /** The number by which commands refer to a resource. */
  numberOf(resource: Resource): number {
    let number = this.#resources.get(resource);
    if (number === undefined) {
      resource.owner.retain();
      this.#heldBytes += resource.bytes;
      this.#resources.set(resource, number = this.#resources.size);
    }
    return number;
  }

  clear(): void {
    for (const { owner } of this.#resources.keys()) owner[Symbol.dispose]();
    this.#resources.clear();
    this.clips.clear();
    this.#length = this.#heldBytes = 0;
  }

  /** A test of whether a list is just as this one is now. It keeps no pixels in use. */
  sameness(): (other: DisplayList) => boolean {
    const numbers = this.#numbers.slice(0, this.#length);
    const resources = Array.from(this.#resources.keys(), ({ described }) => described);
    return (other) => {
      if (other.#length !== numbers.length || other.#resources.size !== resources.length) {
        return false;
      }
      for (let i = 0; i < numbers.length; i++) if (other.#numbers[i] !== numbers[i]) return false;
      return other.#resources.keys().every(({ described }, i) => described === resources[i]);
    };
  }

  /** The shim's checked copy, which holds the resources too. */
  compile(): Handle {
    const resources = [...this.#resources.keys()];
    const table = ResourceStruct.allocate(resources.length);
    resources.forEach(({ described }, index) => table.set(described, index * described.length));
    const list = canvas().listCreate(this.#numbers, this.#length, table, resources.length);
    const owners = resources.map(({ owner }) => owner.retain());
    return new Handle(list, { what: "display list", free: freeWith(owners) });
  }

  /** Paints over a picture whose corner lies at `x`, `y` on the canvas. */
  paint(picture: Picture, x = 0, y = 0): void {
    using list = this.compile();
    paintList(list, picture, x, y);
  }

  /** The list with all that it needs, for `ac_list_load`. `native/canvas/saved.cpp` has the format. */
  save(width: number, height: number): Uint8Array {
    const text = (value: string): Uint8Array => new TextEncoder().encode(value);
    const fonts = addedFonts();
    const blocks = [
      text("airchain list 1"),
      Int32Array.of(width, height, fonts.length, this.#resources.size),
      ...fonts.flatMap((font) => [Int32Array.from(faceOf(font)), text(font.family), font.bytes]),
      ...[...this.#resources.keys()].flatMap((resource) => resource.save()),
      this.#numbers.subarray(0, this.#length),
    ];
    const file = new Uint8Array(blocks.reduce((size, block) => size + 4 + block.byteLength, 0));
    let at = 0;
    for (const { buffer, byteOffset, byteLength } of blocks) {
      new DataView(file.buffer).setUint32(at, byteLength, true);
      file.set(new Uint8Array(buffer, byteOffset, byteLength), at + 4);
      at += 4 + byteLength;
    }
    return file;
  }
}

/** Paints a compiled or a loaded list over a picture whose corner lies at `x`, `y`. */
export function paintList(list: Handle, picture: Picture, x = 0, y = 0): void {
  canvas().listPaint(list.pointer, PatchStruct.encode({ picture: picture.describe(), x, y }));
}

/** A copy with room for `length` numbers. */
export function grown(numbers: Float64Array, length: number): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(length);
  larger.set(numbers);
  return larger;
}

function freeWith(owners: readonly Handle[]): (list: Deno.PointerObject) => void {
  return (list) => {
    canvas().listFree(list);
    for (const owner of owners) owner[Symbol.dispose]();
  };
}
