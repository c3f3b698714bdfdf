// Made from native/include/filter.h by "./run bindings". Do not edit.
import type { Symbols } from "../library.ts";

export interface FilterCalls {
  filterNew(format: ArrayBufferView | null, graph: string): Promise<Deno.PointerValue>;
  filterSend(filter: Deno.PointerValue, picture: ArrayBufferView | null): Promise<void>;
  filterTake(
    filter: Deno.PointerValue,
    frame: ArrayBufferView | null,
    format: ArrayBufferView | null,
  ): boolean;
  filterFree(filter: Deno.PointerValue): void;
}

export const symbols: Symbols<FilterCalls> = {
  filterNew: {
    name: "ac_filter_new",
    parameters: ["buffer", "string"],
    result: "pointer",
    slow: true,
    fallible: true,
  },
  filterSend: {
    name: "ac_filter_send",
    parameters: ["pointer", "buffer"],
    result: "void",
    slow: true,
    fallible: true,
  },
  filterTake: {
    name: "ac_filter_take",
    parameters: ["pointer", "buffer", "buffer"],
    result: "bool",
  },
  filterFree: { name: "ac_filter_free", parameters: ["pointer"], result: "void" },
};
