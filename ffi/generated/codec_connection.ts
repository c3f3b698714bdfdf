// Made from native/include/codec_connection.h by "./run bindings". Do not edit.
import type { Symbols } from "../library.ts";

export interface CodecConnectionCalls {
  connectionNew(): Deno.PointerValue;
  connectionOpen(
    connection: Deno.PointerValue,
    url: string,
    protocols: string,
    output: boolean,
  ): Promise<void>;
  connectionRead(
    connection: Deno.PointerValue,
    into: ArrayBufferView | null,
    size: number,
  ): Promise<number>;
  connectionWrite(
    connection: Deno.PointerValue,
    bytes: ArrayBufferView | null,
    size: number,
  ): Promise<void>;
  connectionClose(connection: Deno.PointerValue): Promise<void>;
  connectionInterrupt(connection: Deno.PointerValue): void;
  connectionFree(connection: Deno.PointerValue): void;
}

export const symbols: Symbols<CodecConnectionCalls> = {
  connectionNew: { name: "ac_connection_new", parameters: [], result: "pointer", fallible: true },
  connectionOpen: {
    name: "ac_connection_open",
    parameters: ["pointer", "string", "string", "bool"],
    result: "void",
    slow: true,
    fallible: true,
  },
  connectionRead: {
    name: "ac_connection_read",
    parameters: ["pointer", "buffer", "i32"],
    result: "i32",
    slow: true,
    fallible: true,
  },
  connectionWrite: {
    name: "ac_connection_write",
    parameters: ["pointer", "buffer", "i32"],
    result: "void",
    slow: true,
    fallible: true,
  },
  connectionClose: {
    name: "ac_connection_close",
    parameters: ["pointer"],
    result: "void",
    slow: true,
  },
  connectionInterrupt: { name: "ac_connection_interrupt", parameters: ["pointer"], result: "void" },
  connectionFree: { name: "ac_connection_free", parameters: ["pointer"], result: "void" },
};
