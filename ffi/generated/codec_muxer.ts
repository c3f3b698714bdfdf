// Made from native/include/codec_muxer.h by "./run bindings". Do not edit.
import type { Symbols } from "../library.ts";

export interface CodecMuxerCalls {
  muxerNew(format: string, rewritable: boolean, path: string): Deno.PointerValue;
  muxerAddStream(muxer: Deno.PointerValue, parameters: Deno.PointerValue): void;
  muxerSetTag(muxer: Deno.PointerValue, stream: number, key: string, value: string): void;
  muxerStart(muxer: Deno.PointerValue, options: string): Promise<void>;
  muxerWrite(muxer: Deno.PointerValue, info: ArrayBufferView | null): Promise<void>;
  muxerFinish(muxer: Deno.PointerValue): Promise<void>;
  muxerTake(
    muxer: Deno.PointerValue,
    into: ArrayBufferView | null,
    offset: ArrayBufferView | null,
  ): number;
  muxerFree(muxer: Deno.PointerValue): void;
}

export const symbols: Symbols<CodecMuxerCalls> = {
  muxerNew: {
    name: "ac_muxer_new",
    parameters: ["string", "bool", "string"],
    result: "pointer",
    fallible: true,
  },
  muxerAddStream: {
    name: "ac_muxer_add_stream",
    parameters: ["pointer", "pointer"],
    result: "void",
    fallible: true,
  },
  muxerSetTag: {
    name: "ac_muxer_set_tag",
    parameters: ["pointer", "i32", "string", "string"],
    result: "void",
    fallible: true,
  },
  muxerStart: {
    name: "ac_muxer_start",
    parameters: ["pointer", "string"],
    result: "void",
    slow: true,
    fallible: true,
  },
  muxerWrite: {
    name: "ac_muxer_write",
    parameters: ["pointer", "buffer"],
    result: "void",
    slow: true,
    fallible: true,
  },
  muxerFinish: {
    name: "ac_muxer_finish",
    parameters: ["pointer"],
    result: "void",
    slow: true,
    fallible: true,
  },
  muxerTake: { name: "ac_muxer_take", parameters: ["pointer", "buffer", "buffer"], result: "i32" },
  muxerFree: { name: "ac_muxer_free", parameters: ["pointer"], result: "void" },
};
