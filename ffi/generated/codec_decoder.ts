// Made from native/include/codec_decoder.h by "./run bindings". Do not edit.
import type { Symbols } from "../library.ts";

export interface CodecDecoderCalls {
  decoderNew(parameters: Deno.PointerValue, name: string): Promise<Deno.PointerValue>;
  decoderSend(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
  ): Promise<boolean>;
  decoderSendNow(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
  ): boolean;
  decoderQueue(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
    place: bigint,
  ): void;
  decoderBacklog(decoder: Deno.PointerValue): number;
  decoderAwait(decoder: Deno.PointerValue, frames: number): Promise<void>;
  decoderDamage(decoder: Deno.PointerValue): bigint;
  decoderTake(
    decoder: Deno.PointerValue,
    frame: ArrayBufferView | null,
    format: ArrayBufferView | null,
  ): boolean;
  decoderText(decoder: Deno.PointerValue, packet: Deno.PointerValue): string | null;
  decoderFree(decoder: Deno.PointerValue): void;
}

export const symbols: Symbols<CodecDecoderCalls> = {
  decoderNew: {
    name: "ac_decoder_new",
    parameters: ["pointer", "string"],
    result: "pointer",
    slow: true,
    fallible: true,
  },
  decoderSend: {
    name: "ac_decoder_send",
    parameters: ["pointer", "pointer", "i64", "i64"],
    result: "bool",
    slow: true,
    fallible: true,
  },
  decoderSendNow: {
    name: "ac_decoder_send_now",
    parameters: ["pointer", "pointer", "i64", "i64"],
    result: "bool",
    fallible: true,
  },
  decoderQueue: {
    name: "ac_decoder_queue",
    parameters: ["pointer", "pointer", "i64", "i64", "i64"],
    result: "void",
    fallible: true,
  },
  decoderBacklog: { name: "ac_decoder_backlog", parameters: ["pointer"], result: "i32" },
  decoderAwait: {
    name: "ac_decoder_await",
    parameters: ["pointer", "i32"],
    result: "void",
    slow: true,
    fallible: true,
  },
  decoderDamage: { name: "ac_decoder_damage", parameters: ["pointer"], result: "i64" },
  decoderTake: {
    name: "ac_decoder_take",
    parameters: ["pointer", "buffer", "buffer"],
    result: "bool",
  },
  decoderText: {
    name: "ac_decoder_text",
    parameters: ["pointer", "pointer"],
    result: "string",
    fallible: true,
  },
  decoderFree: { name: "ac_decoder_free", parameters: ["pointer"], result: "void" },
};
