/**
 * Copies plain objects to and from the bytes of C structs. The layouts are generated.
 *
 * A frame passes a dozen structs. One loop over every struct's fields would defeat V8's inline
 * caches, so each layout is compiled, on first use, to two functions of straight code.
 */

/** Source code that reads and writes a value at the offset `at` of the DataView `view`. */
interface Codec {
  readonly size: number;
  reading(at: string): string;
  writing(at: string, value: string): string;
}

function numeric(kind: string, size: number): Codec {
  return {
    size,
    reading: (at) => `view.get${kind}(${at}, true)`,
    writing: (at, value) => `view.set${kind}(${at}, ${value}, true);`,
  };
}

const U64 = numeric("BigUint64", 8);

const SCALARS = {
  i8: numeric("Int8", 1),
  u8: numeric("Uint8", 1),
  i16: numeric("Int16", 2),
  u16: numeric("Uint16", 2),
  i32: numeric("Int32", 4),
  u32: numeric("Uint32", 4),
  f32: numeric("Float32", 4),
  f64: numeric("Float64", 8),
  i64: numeric("BigInt64", 8),
  u64: U64,
  bool: {
    size: 1,
    reading: (at) => `view.getUint8(${at}) !== 0`,
    writing: (at, value) => `view.setUint8(${at}, ${value} ? 1 : 0);`,
  },
  pointer: {
    size: 8,
    reading: (at) => `toPointer(${U64.reading(at)})`,
    writing: (at, value) => U64.writing(at, `Deno.UnsafePointer.value(${value})`),
  },
} satisfies Record<string, Codec>;

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

/** What the compiled code can call. */
const HELPERS = {
  toPointer: (address: bigint): Deno.PointerValue =>
    address === 0n ? null : Deno.UnsafePointer.create(address),
  readText(view: DataView, at: number, room: number): string {
    if (view.getUint8(at) === 0) return "";
    const bytes = new Uint8Array(view.buffer, view.byteOffset + at, room);
    const end = bytes.indexOf(0);
    return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
  },
  writeText(view: DataView, at: number, room: number, text: string): void {
    encoder.encodeInto(text, new Uint8Array(view.buffer, view.byteOffset + at, room));
  },
};

function text(size: number): Codec {
  return {
    size,
    reading: (at) => `readText(view, ${at}, ${size - 1})`,
    writing: (at, value) => `writeText(view, ${at}, ${size - 1}, ${value});`,
  };
}

const ifGiven = (codec: Codec, at: string, value: string): string =>
  `if (${value} !== undefined) { ${codec.writing(at, value)} }`;

function array(element: Codec, length: number): Codec {
  const offsets = (at: string): string[] =>
    Array.from({ length }, (_, i) => `${at} + ${i * element.size}`);
  return {
    size: element.size * length,
    reading: (at) => `[${offsets(at).map((at) => element.reading(at)).join()}]`,
    writing: (at, values) =>
      offsets(at).map((at, i) => ifGiven(element, at, `${values}[${i}]`)).join("\n"),
  };
}

function compile<Made>(body: string): Made {
  const make = new Function(...Object.keys(HELPERS), `return (view, at, value) => { ${body} }`);
  return make(...Object.values(HELPERS));
}

// Making an ArrayBuffer costs more than filling it, so small ones are cut from one slab.
const SLAB_BYTES = 8192;
let slab = new DataView(new ArrayBuffer(0));
let used = 0;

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
  #read: ((view: DataView, at: number) => T) | undefined;
  #write: ((view: DataView, at: number, value: Partial<T>) => void) | undefined;

  constructor(size: number, fields: readonly Field<T>[]) {
    this.size = size;
    this.#fields = fields.map(([name, offset, kind, length]) => {
      if (kind === "text") return [name, offset, text(length ?? 1)];
      const codec = typeof kind === "string" ? SCALARS[kind] : kind;
      return [name, offset, length === undefined ? codec : array(codec, length)];
    });
  }

  /** The bytes of an array of structs, in a buffer that others share: `slice()` what is kept. A field that is left out is zero. */
  encode(...values: readonly Partial<T>[]): Uint8Array {
    const size = this.size * values.length;
    if (used + size >= slab.byteLength) {
      slab = new DataView(new ArrayBuffer(Math.max(size, SLAB_BYTES)));
      used = 0;
    }
    const at = used;
    used += Math.ceil(size / 8) * 8;
    for (let i = 0; i < values.length; i++) this.write(slab, at + i * this.size, values[i]);
    return new Uint8Array(slab.buffer, at, size);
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
    return (this.#read ??= compile<() => T>(`return ${this.reading("at")};`))(view, at);
  }

  write(view: DataView, at: number, value: Partial<T>): void {
    this.#write ??= compile<() => void>(this.writing("at", "value"));
    this.#write(view, at, value);
  }

  reading(at: string): string {
    const fields = this.#fields.map(([name, offset, codec]) =>
      `${name}: ${codec.reading(`${at} + ${offset}`)}`
    );
    return `{ ${fields.join()} }`;
  }

  writing(at: string, value: string): string {
    return this.#fields.map(([name, offset, codec]) =>
      ifGiven(codec, `${at} + ${offset}`, `${value}.${name}`)
    ).join("\n");
  }
}
