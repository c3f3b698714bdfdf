/** Copies plain objects to and from the bytes of C structs. The layouts are generated. */

interface Codec {
  readonly size: number;
  read(view: DataView, at: number): unknown;
  write(view: DataView, at: number, value: never): void;
}

type NumberKind = `${"Int" | "Uint"}${8 | 16 | 32}` | `Float${32 | 64}`;

function numeric(kind: NumberKind, size: number): Codec {
  const get = DataView.prototype[`get${kind}`];
  const set = DataView.prototype[`set${kind}`];
  return {
    size,
    read: (view, at) => get.call(view, at, true),
    write: (view, at, value: number) => set.call(view, at, value, true),
  };
}

function wide(kind: "BigInt64" | "BigUint64"): Codec {
  return {
    size: 8,
    read: (view, at) => view[`get${kind}`](at, true),
    write: (view, at, value: bigint) => view[`set${kind}`](at, value, true),
  };
}

const SCALARS = {
  i8: numeric("Int8", 1),
  u8: numeric("Uint8", 1),
  i16: numeric("Int16", 2),
  u16: numeric("Uint16", 2),
  i32: numeric("Int32", 4),
  u32: numeric("Uint32", 4),
  f32: numeric("Float32", 4),
  f64: numeric("Float64", 8),
  i64: wide("BigInt64"),
  u64: wide("BigUint64"),
  bool: {
    size: 1,
    read: (view, at) => view.getUint8(at) !== 0,
    write: (view, at, value: boolean) => view.setUint8(at, value ? 1 : 0),
  },
  pointer: {
    size: 8,
    read: (view, at) => Deno.UnsafePointer.create(view.getBigUint64(at, true)),
    write: (view, at, value: Deno.PointerValue) =>
      view.setBigUint64(at, Deno.UnsafePointer.value(value), true),
  },
} satisfies Record<string, Codec>;

function text(size: number): Codec {
  const bytesAt = (view: DataView, at: number): Uint8Array =>
    new Uint8Array(view.buffer, view.byteOffset + at, size - 1);
  return {
    size,
    read(view, at) {
      const bytes = bytesAt(view, at);
      const end = bytes.indexOf(0);
      return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
    },
    write: (view, at, value: string) => new TextEncoder().encodeInto(value, bytesAt(view, at)),
  };
}

function array(element: Codec, length: number): Codec {
  return {
    size: element.size * length,
    read: (view, at) => Array.from({ length }, (_, i) => element.read(view, at + i * element.size)),
    write(view, at, values: never[]) {
      const count = Math.min(length, values.length);
      for (let i = 0; i < count; i++) element.write(view, at + i * element.size, values[i]);
    },
  };
}

type Field<T> = readonly [
  name: keyof T & string,
  offset: number,
  kind: keyof typeof SCALARS | "text" | Codec,
  length?: number,
];

/** The layout of one C struct, whose fields are `T`'s. */
export class Struct<T> implements Codec {
  readonly size: number;
  readonly #fields: readonly (readonly [keyof T & string, number, Codec])[];

  constructor(size: number, fields: readonly Field<T>[]) {
    this.size = size;
    this.#fields = fields.map(([name, offset, kind, length]) => {
      if (kind === "text") return [name, offset, text(length ?? 1)];
      const codec = typeof kind === "string" ? SCALARS[kind] : kind;
      return [name, offset, length === undefined ? codec : array(codec, length)];
    });
  }

  /** The bytes of an array of structs. A field that is left out is zero. */
  encode(...values: readonly Partial<T>[]): Uint8Array {
    const view = new DataView(new ArrayBuffer(this.size * values.length));
    values.forEach((value, index) => this.write(view, index * this.size, value));
    return new Uint8Array(view.buffer);
  }

  /** Zeroed bytes for native code to fill. */
  allocate(count = 1): Uint8Array {
    return new Uint8Array(new ArrayBuffer(this.size * count));
  }

  /** The struct at `index` in an array of them. */
  decode(bytes: Uint8Array, index = 0): T {
    return this.read(new DataView(bytes.buffer, bytes.byteOffset), index * this.size);
  }

  read(view: DataView, at: number): T {
    const value: Record<string, unknown> = {};
    for (const [name, offset, codec] of this.#fields) value[name] = codec.read(view, at + offset);
    return value as T;
  }

  write(view: DataView, at: number, value: Partial<T>): void {
    for (const [name, offset, codec] of this.#fields) {
      if (value[name] !== undefined) codec.write(view, at + offset, value[name] as never);
    }
  }
}
