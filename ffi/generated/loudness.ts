// Made from native/include/loudness.h by "./run bindings". Do not edit.
import { Struct } from "../struct.ts";
import type { Symbols } from "../library.ts";

export interface LoudnessStruct {
  momentary: number;
  shortTerm: number;
  integrated: number;
  range: number;
  truePeak: number;
}
export const LoudnessStruct: Struct<LoudnessStruct> = new Struct(40, [
  ["momentary", 0, "f64"],
  ["shortTerm", 8, "f64"],
  ["integrated", 16, "f64"],
  ["range", 24, "f64"],
  ["truePeak", 32, "f64"],
]);

export interface LoudnessCalls {
  meterNew(): Deno.PointerValue;
  meterAdd(
    meter: Deno.PointerValue,
    samples: ArrayBufferView | null,
    length: number,
    channels: number,
    rate: number,
    first: number,
    width: number,
  ): void;
  meterRead(meter: Deno.PointerValue, loudness: ArrayBufferView | null): void;
  meterFree(meter: Deno.PointerValue): void;
}

export const symbols: Symbols<LoudnessCalls> = {
  meterNew: { name: "ac_meter_new", parameters: [], result: "pointer", fallible: true },
  meterAdd: {
    name: "ac_meter_add",
    parameters: ["pointer", "buffer", "i32", "i32", "i32", "i32", "i32"],
    result: "void",
    fallible: true,
  },
  meterRead: {
    name: "ac_meter_read",
    parameters: ["pointer", "buffer"],
    result: "void",
    fallible: true,
  },
  meterFree: { name: "ac_meter_free", parameters: ["pointer"], result: "void" },
};
