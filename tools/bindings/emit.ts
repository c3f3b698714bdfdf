/** Writes a header's TypeScript bindings, and the C++ that confirms their layouts. */
import type { CFunction, Header, Variable } from "./parse.ts";
import type { Types } from "./types.ts";

const camel = (name: string): string =>
  name.replace(/^ac_/, "").replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
const pascal = (name: string): string => camel(name).replace(/^./, (first) => first.toUpperCase());
const structName = (name: string): string => `${pascal(name)}Struct`;

const notice = (header: Header): string =>
  `// Made from native/include/${header.name}.h by "./run bindings". Do not edit.`;

function emitStruct(name: string, fields: Variable[], types: Types): string {
  const layout = types.layout(fields);
  const members = [];
  const table = [];
  for (const { name, type, offset, length } of layout.fields) {
    const nested = types.structHome(type) && structName(type.name);
    const ts = nested ?? types.scalar(type).ts;
    members.push(`${camel(name)}: ${length && ts !== "string" ? `readonly ${ts}[]` : ts};`);
    const kind = nested ?? `"${types.scalar(type).ffi}"`;
    table.push(`["${camel(name)}", ${offset}, ${kind}${length ? `, ${length}` : ""}],`);
  }
  const type = structName(name);
  return `export interface ${type} {\n${members.join("\n")}\n}
    export const ${type}: Struct<${type}> = new Struct(${layout.size}, [\n${table.join("\n")}\n]);`;
}

function emitFunction(fn: CFunction, types: Types): { signature: string; symbol: string } {
  const fallible = fn.parameters.at(-1)?.type.name === "ac_status";
  const parameters = (fallible ? fn.parameters.slice(0, -1) : fn.parameters)
    .map(({ name, type }) => ({ name: camel(name), ...types.argument(type) }));
  const result = types.result(fn.result);
  const list = parameters.map(({ name, ts }) => `${name}: ${ts}`).join(", ");
  const symbol = {
    name: fn.name,
    parameters: parameters.map(({ ffi }) => ffi),
    result: result.ffi,
    slow: fn.slow || undefined,
    fallible: fallible || undefined,
  };
  return {
    signature: `${camel(fn.name)}(${list}): ${fn.slow ? `Promise<${result.ts}>` : result.ts};`,
    symbol: `${camel(fn.name)}: ${JSON.stringify(symbol).replace(/"(\w+)":/g, "$1:")},`,
  };
}

/** The module `ffi/generated/<header>.ts`, before formatting. */
export function emitTypeScript(header: Header, types: Types): string {
  const imports = new Set<string>();
  const parts = [];
  for (const values of header.enums.values()) {
    parts.push(values.map(([name, value]) => `export const ${name} = ${value};`).join("\n"));
  }
  for (const [name, fields] of header.structs) {
    imports.add(`import { Struct } from "../struct.ts";`);
    for (const { type } of fields) {
      const home = types.structHome(type);
      if (home && home !== header) {
        imports.add(`import { ${structName(type.name)} } from "./${home.name}.ts";`);
      }
    }
    parts.push(emitStruct(name, fields, types));
  }
  if (header.functions.length > 0) {
    imports.add(`import type { Symbols } from "../library.ts";`);
    const functions = header.functions.map((fn) => emitFunction(fn, types));
    const calls = `${pascal(header.name)}Calls`;
    parts.push(
      `export interface ${calls} {\n${functions.map((fn) => fn.signature).join("\n")}\n}`,
      `export const symbols: Symbols<${calls}> = {\n${functions.map((f) => f.symbol).join("\n")}};`,
    );
  }
  return [[notice(header), ...imports].join("\n"), ...parts].join("\n\n");
}

/** The file `native/generated/<header>_layout.cpp`, which compiles only if the layouts hold. */
export function emitLayoutChecks(header: Header, reachable: Header[], types: Types): string {
  const lines = [notice(header), "// clang-format off", "#include <cstddef>", ""];
  lines.push(`#include "include/${header.name}.h"`, "");
  for (const { enums, structs } of reachable) {
    for (const name of enums.keys()) lines.push(`static_assert(sizeof(${name}) == 4);`);
    for (const [name, fields] of structs) {
      const layout = types.layout(fields);
      lines.push(`static_assert(sizeof(${name}) == ${layout.size});`);
      for (const field of layout.fields) {
        lines.push(`static_assert(offsetof(${name}, ${field.name}) == ${field.offset});`);
      }
    }
  }
  return `${lines.join("\n")}\n`;
}
