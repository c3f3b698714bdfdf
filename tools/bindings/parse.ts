/** Reads the subset of C that `native/include/` is written in. */

/** A C type: its base name, and how many `*` follow it. */
export interface CType {
  readonly name: string;
  readonly constant: boolean;
  readonly pointers: number;
}

/** A field or a parameter. `length` is set for an array. */
export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly length?: number;
}

/** A function marked `AC_API` or `AC_SLOW`. */
export interface CFunction {
  readonly name: string;
  readonly result: CType;
  readonly parameters: readonly Variable[];
  readonly slow: boolean;
}

/** All that one header declares. */
export interface Header {
  readonly name: string;
  readonly enums: Map<string, [name: string, value: number][]>;
  readonly structs: Map<string, Variable[]>;
  readonly opaque: Set<string>;
  readonly functions: CFunction[];
}

const DECLARATION = new RegExp(
  [
    /typedef struct (?<opaque>\w+) \k<opaque>;/,
    /typedef (?<kind>enum|struct) \{(?<body>[^}]*)\} (?<type>\w+);/,
    /AC_(?<speed>API|SLOW) (?<head>[^(;]+)\((?<parameters>[^)]*)\);/,
  ].map((pattern) => pattern.source).join("|"),
  "g",
);

function parseVariable(text: string): Variable {
  const match = /^(const )?(\w+)(\**) (\w+)(?:\[(\d+)\])?$/.exec(text);
  if (!match) throw new Error(`can't read the declaration "${text}"`);
  const [, constant, type, stars, name, length] = match;
  return {
    name,
    type: { name: type, constant: constant !== undefined, pointers: stars.length },
    length: length === undefined ? undefined : Number(length),
  };
}

function parseEnumerator(text: string): [string, number] {
  const match = /^(\w+) = (-?\w+)$/.exec(text);
  if (!match || !Number.isInteger(Number(match[2]))) {
    throw new Error(`the enumerator "${text}" needs an explicit number`);
  }
  return [match[1], Number(match[2])];
}

function split(text: string, separator: string): string[] {
  return text.split(separator).map((part) => part.trim()).filter((part) => part !== "");
}

/** Parses a header, and throws on anything in it that the bindings would miss. */
export function parseHeader(name: string, source: string): Header {
  const header: Header = {
    name,
    enums: new Map(),
    structs: new Map(),
    opaque: new Set(),
    functions: [],
  };
  const text = source.replace(/\/\/.*|^#.*/gm, "").replace(/\s+/g, " ");
  for (const match of text.matchAll(DECLARATION)) {
    const { opaque, kind, body, type, speed, head, parameters } = match.groups!;
    if (opaque) header.opaque.add(opaque);
    else if (kind === "enum") header.enums.set(type, split(body, ",").map(parseEnumerator));
    else if (kind === "struct") header.structs.set(type, split(body, ";").map(parseVariable));
    else {
      const { name, type: result } = parseVariable(head);
      header.functions.push({
        name,
        result,
        parameters: parameters === "void" ? [] : split(parameters, ",").map(parseVariable),
        slow: speed === "SLOW",
      });
    }
  }
  const rest = text.replace(DECLARATION, "").trim();
  if (rest) throw new Error(`${name}.h: can't read "${rest.slice(0, 60)}"`);
  return header;
}
