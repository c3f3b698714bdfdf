// Made from native/include/base.h by "./run bindings". Do not edit.
import { Struct } from "../struct.ts";

export const AC_OK = 0;
export const AC_ERROR_FAILED = 1;
export const AC_ERROR_INVALID = 2;
export const AC_ERROR_MEMORY = 3;
export const AC_ERROR_NOT_FOUND = 4;
export const AC_ERROR_BUSY = 5;
export const AC_ERROR_UNSUPPORTED = 6;
export const AC_ERROR_DATA = 7;

export interface StatusStruct {
  code: number;
  message: string;
}
export const StatusStruct: Struct<StatusStruct> = new Struct(512, [
  ["code", 0, "i32"],
  ["message", 4, "text", 508],
]);
