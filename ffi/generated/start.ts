// Made from native/include/start.h by "./run bindings". Do not edit.
import type { Symbols } from "../library.ts";

export interface StartCalls {
  loadAhead(path: string): Promise<void>;
}

export const symbols: Symbols<StartCalls> = {
  loadAhead: { name: "ac_load_ahead", parameters: ["string"], result: "void", slow: true },
};
