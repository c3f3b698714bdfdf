/** Pictures as a painter has them, and image files. */
import { ResourceStruct } from "../generated/canvas.ts";
import { PictureStruct } from "../generated/picture.ts";
import { Handle } from "../handle.ts";
import { detach, Picture, type PictureShape } from "../picture.ts";
import { canvas, nextSerial, type Resource } from "./library.ts";

function shapeOf(width: number, height: number): PictureShape {
  return { format: "BGRA", width, height, premultiplied: true };
}

/** A picture to paint on, of undefined content. The garbage collector may be left to free it. */
export function paintable(width: number, height: number): Picture {
  return Picture.allocate(shapeOf(width, height), { collectable: true });
}

/** Lends `use` the premultiplied bytes B, G, R and A of such a picture, with no gap between rows. */
export function withPixels<T>(picture: Picture, use: (bytes: Uint8Array) => T): T {
  const planes = picture.view();
  try {
    return use(planes[0].data);
  } finally {
    detach(planes);
  }
}

/** A picture that nobody paints on while a list holds it. */
export class Bitmap implements Resource, Disposable {
  readonly picture: Picture;
  readonly owner: Handle;
  readonly described: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly bytes: number;

  /** Takes over one reference to the picture. */
  constructor(picture: Picture) {
    this.picture = picture;
    this.owner = picture.owner;
    this.described = ResourceStruct.encode({ picture: picture.describe(), serial: nextSerial() })
      .slice();
    ({ width: this.width, height: this.height } = picture.shape);
    this.bytes = 4 * this.width * this.height;
  }

  /** Decodes a PNG, JPEG, BMP or WebP file. */
  static async decode(file: Uint8Array): Promise<Bitmap> {
    const described = PictureStruct.allocate();
    // The caller could change or detach its own bytes while another thread reads them.
    const pixels = await canvas().imageDecode(new Uint8Array(file), BigInt(file.length), described);
    const { width, height, planes, strides } = PictureStruct.decode(described);
    const owner = new Handle(pixels, {
      what: "image",
      free: canvas().bytesFree,
      bytes: 4 * width * height,
      collectable: true,
    });
    const address = { pointer: planes[0], stride: strides[0] };
    return new Bitmap(new Picture(shapeOf(width, height), [address], owner));
  }

  /** The bytes of a PNG file. */
  async encodePng(): Promise<Uint8Array<ArrayBuffer>> {
    using held = this.picture.retain();
    const pointer = await canvas().imageEncodePng(PictureStruct.encode(held.describe()));
    using file = new Handle(pointer, { what: "PNG file", free: canvas().bytesFree });
    const bytes = new Uint8Array(Number(canvas().bytesSize(file.pointer)));
    Deno.UnsafePointerView.copyInto(canvas().bytesData(file.pointer)!, bytes);
    return bytes;
  }

  /** Adds a reference, which the caller disposes. */
  retain(): this {
    this.owner.retain();
    return this;
  }

  save(): ArrayBufferView[] {
    const pixels = withPixels(this.picture, (bytes) => bytes.slice());
    return [Int32Array.of(this.width, this.height), pixels];
  }

  [Symbol.dispose](): void {
    this.owner[Symbol.dispose]();
  }
}
