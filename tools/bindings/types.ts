/** What each C type is in memory, to `Deno.dlopen`, and in TypeScript. */
import type { CType, Header, Variable } from "./parse.ts";

/** A type that is passed or stored by value. */
export interface Scalar {
  readonly ffi: string;
  readonly ts: string;
  readonly size: number;
}

/** Where a struct's fields lie, on every 64-bit platform. */
export interface Layout {
  readonly size: number;
  readonly alignment: number;
  readonly fields: readonly (Variable & { readonly offset: number })[];
}

const POINTER: Scalar = { ffi: "pointer", ts: "Deno.PointerValue", size: 8 };
const SCALARS: Record<string, Scalar> = {
  void: { ffi: "void", ts: "void", size: 0 },
  bool: { ffi: "bool", ts: "boolean", size: 1 },
  char: { ffi: "text", ts: "string", size: 1 },
  float: { ffi: "f32", ts: "number", size: 4 },
  double: { ffi: "f64", ts: "number", size: 8 },
};
for (const bits of [8, 16, 32, 64]) {
  const ts = bits === 64 ? "bigint" : "number";
  SCALARS[`int${bits}_t`] = { ffi: `i${bits}`, ts, size: bits / 8 };
  SCALARS[`uint${bits}_t`] = { ffi: `u${bits}`, ts, size: bits / 8 };
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** The types of all headers together, since one header may use another's. */
export class Types {
  readonly #headers: readonly Header[];

  constructor(headers: readonly Header[]) {
    this.#headers = headers;
  }

  /** The header that defines this struct, unless the type is something else. */
  structHome(type: CType): Header | undefined {
    return type.pointers > 0 ? undefined : this.#headers.find((h) => h.structs.has(type.name));
  }

  scalar(type: CType): Scalar {
    if (type.pointers > 0) return POINTER;
    if (this.#headers.some((header) => header.enums.has(type.name))) return SCALARS.int32_t;
    if (!Object.hasOwn(SCALARS, type.name)) throw new Error(`can't pass a ${type.name} by value`);
    return SCALARS[type.name];
  }

  /** `const char*` is a string, `void*` and handles are pointers, and other pointers are buffers. */
  argument(type: CType): Scalar {
    if (type.pointers === 1) {
      if (type.name === "char" && type.constant) return { ...POINTER, ffi: "string", ts: "string" };
      if (type.name === "void" || this.#headers.some((h) => h.opaque.has(type.name))) {
        return POINTER;
      }
    }
    if (type.pointers > 0) return { ...POINTER, ffi: "buffer", ts: "ArrayBufferView | null" };
    return this.scalar(type);
  }

  result(type: CType): Scalar {
    const { ffi } = this.argument(type);
    return ffi === "string" ? { ...POINTER, ffi, ts: "string | null" } : this.scalar(type);
  }

  layout(fields: readonly Variable[]): Layout {
    let size = 0;
    let alignment = 1;
    const placed = fields.map((field) => {
      const nested = this.structHome(field.type)?.structs.get(field.type.name);
      const element = nested ? this.layout(nested) : this.scalar(field.type);
      const step = "alignment" in element ? element.alignment : element.size;
      const offset = roundUp(size, step);
      size = offset + element.size * (field.length ?? 1);
      alignment = Math.max(alignment, step);
      return { ...field, offset };
    });
    return { size: roundUp(size, alignment), alignment, fields: placed };
  }
}
