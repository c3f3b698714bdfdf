// Made from native/include/codec.h by "./run bindings". Do not edit.
import { Struct } from "../struct.ts";
import type { Symbols } from "../library.ts";

export const AC_MEDIA_OTHER = 0;
export const AC_MEDIA_VIDEO = 1;
export const AC_MEDIA_AUDIO = 2;
export const AC_MEDIA_SUBTITLE = 3;

export const AC_SCAN_UNKNOWN = 0;
export const AC_SCAN_PROGRESSIVE = 1;
export const AC_SCAN_TOP_FIRST = 2;
export const AC_SCAN_BOTTOM_FIRST = 3;

export const AC_DEMUX_DONE = 0;
export const AC_DEMUX_END = 1;
export const AC_DEMUX_READ = 2;
export const AC_DEMUX_SIZE = 3;
export const AC_DEMUX_OPEN = 4;
export const AC_DEMUX_CLOSE = 5;

export interface RatioStruct {
  numerator: number;
  denominator: number;
}
export const RatioStruct: Struct<RatioStruct> = new Struct(8, [
  ["numerator", 0, "i32"],
  ["denominator", 4, "i32"],
]);

export interface MediaFormatStruct {
  media: number;
  codec: string;
  format: string;
  width: number;
  height: number;
  rate: RatioStruct;
  pixelAspect: RatioStruct;
  scan: number;
  hasMatrix: boolean;
  matrix: number;
  siting: number;
  fullRange: boolean;
  sampleRate: number;
  channels: number;
  channelMask: number;
  bitRate: bigint;
}
export const MediaFormatStruct: Struct<MediaFormatStruct> = new Struct(136, [
  ["media", 0, "i32"],
  ["codec", 4, "text", 32],
  ["format", 36, "text", 32],
  ["width", 68, "i32"],
  ["height", 72, "i32"],
  ["rate", 76, RatioStruct],
  ["pixelAspect", 84, RatioStruct],
  ["scan", 92, "i32"],
  ["hasMatrix", 96, "bool"],
  ["matrix", 100, "i32"],
  ["siting", 104, "i32"],
  ["fullRange", 108, "bool"],
  ["sampleRate", 112, "i32"],
  ["channels", 116, "i32"],
  ["channelMask", 120, "u32"],
  ["bitRate", 128, "i64"],
]);

export interface StreamStruct {
  format: MediaFormatStruct;
  start: bigint;
  duration: bigint;
  reorderDelay: number;
  quarterTurns: number;
  mirrored: boolean;
  isDefault: boolean;
  isCover: boolean;
}
export const StreamStruct: Struct<StreamStruct> = new Struct(168, [
  ["format", 0, MediaFormatStruct],
  ["start", 136, "i64"],
  ["duration", 144, "i64"],
  ["reorderDelay", 152, "i32"],
  ["quarterTurns", 156, "i32"],
  ["mirrored", 160, "bool"],
  ["isDefault", 161, "bool"],
  ["isCover", 162, "bool"],
]);

export interface PacketInfoStruct {
  packet: Deno.PointerValue;
  data: Deno.PointerValue;
  size: number;
  stream: number;
  pts: bigint;
  dts: bigint;
  duration: bigint;
  key: boolean;
}
export const PacketInfoStruct: Struct<PacketInfoStruct> = new Struct(56, [
  ["packet", 0, "pointer"],
  ["data", 8, "pointer"],
  ["size", 16, "i32"],
  ["stream", 20, "i32"],
  ["pts", 24, "i64"],
  ["dts", 32, "i64"],
  ["duration", 40, "i64"],
  ["key", 48, "bool"],
]);

export interface FrameInfoStruct {
  frame: Deno.PointerValue;
  format: MediaFormatStruct;
  planes: readonly Deno.PointerValue[];
  strides: readonly number[];
  samples: number;
  pts: bigint;
  duration: bigint;
  captions: Deno.PointerValue;
  captionsSize: number;
}
export const FrameInfoStruct: Struct<FrameInfoStruct> = new Struct(232, [
  ["frame", 0, "pointer"],
  ["format", 8, MediaFormatStruct],
  ["planes", 144, "pointer", 4],
  ["strides", 176, "i32", 4],
  ["samples", 192, "i32"],
  ["pts", 200, "i64"],
  ["duration", 208, "i64"],
  ["captions", 216, "pointer"],
  ["captionsSize", 224, "i32"],
]);

export interface DemuxEventStruct {
  step: number;
  resource: number;
  offset: bigint;
  size: number;
  buffer: Deno.PointerValue;
}
export const DemuxEventStruct: Struct<DemuxEventStruct> = new Struct(32, [
  ["step", 0, "i32"],
  ["resource", 4, "i32"],
  ["offset", 8, "i64"],
  ["size", 16, "i32"],
  ["buffer", 24, "pointer"],
]);

export interface ContainerStruct {
  format: string;
  streams: number;
  duration: bigint;
  discontinuous: boolean;
}
export const ContainerStruct: Struct<ContainerStruct> = new Struct(88, [
  ["format", 0, "text", 64],
  ["streams", 64, "i32"],
  ["duration", 72, "i64"],
  ["discontinuous", 80, "bool"],
]);

export interface CodecCalls {
  codecVersion(): string | null;
  hasEncoder(name: string): boolean;
  hasProtocol(name: string, output: boolean): boolean;
  parametersFree(parameters: Deno.PointerValue): void;
  packetFree(packet: Deno.PointerValue): void;
  frameFree(frame: Deno.PointerValue): void;
  demuxerFree(demuxer: Deno.PointerValue): void;
  decoderFree(decoder: Deno.PointerValue): void;
  encoderFree(encoder: Deno.PointerValue): void;
  muxerFree(muxer: Deno.PointerValue): void;
  resamplerFree(resampler: Deno.PointerValue): void;
  connectionFree(connection: Deno.PointerValue): void;
  probe(bytes: ArrayBufferView | null, size: number, name: string, more: boolean): string | null;
  demuxerNew(): Deno.PointerValue;
  demuxerOpen(demuxer: Deno.PointerValue, name: string, format: string, seekable: boolean): void;
  demuxerRead(demuxer: Deno.PointerValue): void;
  demuxerSeek(demuxer: Deno.PointerValue, stream: number, time: bigint): void;
  demuxerWait(
    demuxer: Deno.PointerValue,
    answer: bigint,
    event: ArrayBufferView | null,
  ): Promise<void>;
  demuxerInterrupt(demuxer: Deno.PointerValue): void;
  demuxerTake(demuxer: Deno.PointerValue, packet: ArrayBufferView | null): boolean;
  demuxerDescribe(demuxer: Deno.PointerValue, container: ArrayBufferView | null): void;
  demuxerStream(
    demuxer: Deno.PointerValue,
    index: number,
    stream: ArrayBufferView | null,
  ): Deno.PointerValue;
  demuxerTag(demuxer: Deno.PointerValue, stream: number, index: number): string | null;
  decoderNew(parameters: Deno.PointerValue, name: string): Promise<Deno.PointerValue>;
  decoderSend(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
  ): Promise<boolean>;
  decoderKeep(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
  ): void;
  decoderSendNow(
    decoder: Deno.PointerValue,
    packet: Deno.PointerValue,
    pts: bigint,
    dts: bigint,
  ): boolean;
  decoderTake(decoder: Deno.PointerValue, frame: ArrayBufferView | null): boolean;
  decoderText(decoder: Deno.PointerValue, packet: Deno.PointerValue): string | null;
  encoderNew(format: ArrayBufferView | null, options: string): Promise<Deno.PointerValue>;
  encoderParameters(encoder: Deno.PointerValue): Deno.PointerValue;
  encoderSendPicture(
    encoder: Deno.PointerValue,
    picture: ArrayBufferView | null,
    time: bigint,
    captions: ArrayBufferView | null,
    captionsSize: number,
  ): Promise<void>;
  encoderSendSamples(
    encoder: Deno.PointerValue,
    samples: ArrayBufferView | null,
    count: number,
    time: bigint,
  ): Promise<void>;
  encoderDrain(encoder: Deno.PointerValue): Promise<void>;
  encoderTake(encoder: Deno.PointerValue, packet: ArrayBufferView | null): boolean;
  packetWrap(data: Deno.PointerValue, size: number): Deno.PointerValue;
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
  resamplerNew(from: ArrayBufferView | null, to: ArrayBufferView | null): Deno.PointerValue;
  resamplerSetSpeed(resampler: Deno.PointerValue, speed: number): void;
  resamplerRun(
    resampler: Deno.PointerValue,
    from: ArrayBufferView | null,
    count: number,
    to: ArrayBufferView | null,
    room: number,
  ): number;
  repack(
    from: ArrayBufferView | null,
    fromFormat: string,
    to: ArrayBufferView | null,
    toFormat: string,
  ): Promise<void>;
}

export const symbols: Symbols<CodecCalls> = {
  codecVersion: { name: "ac_codec_version", parameters: [], result: "string" },
  hasEncoder: { name: "ac_has_encoder", parameters: ["string"], result: "bool" },
  hasProtocol: { name: "ac_has_protocol", parameters: ["string", "bool"], result: "bool" },
  parametersFree: { name: "ac_parameters_free", parameters: ["pointer"], result: "void" },
  packetFree: { name: "ac_packet_free", parameters: ["pointer"], result: "void" },
  frameFree: { name: "ac_frame_free", parameters: ["pointer"], result: "void" },
  demuxerFree: { name: "ac_demuxer_free", parameters: ["pointer"], result: "void" },
  decoderFree: { name: "ac_decoder_free", parameters: ["pointer"], result: "void" },
  encoderFree: { name: "ac_encoder_free", parameters: ["pointer"], result: "void" },
  muxerFree: { name: "ac_muxer_free", parameters: ["pointer"], result: "void" },
  resamplerFree: { name: "ac_resampler_free", parameters: ["pointer"], result: "void" },
  connectionFree: { name: "ac_connection_free", parameters: ["pointer"], result: "void" },
  probe: {
    name: "ac_probe",
    parameters: ["buffer", "i32", "string", "bool"],
    result: "string",
    fallible: true,
  },
  demuxerNew: { name: "ac_demuxer_new", parameters: [], result: "pointer", fallible: true },
  demuxerOpen: {
    name: "ac_demuxer_open",
    parameters: ["pointer", "string", "string", "bool"],
    result: "void",
    fallible: true,
  },
  demuxerRead: { name: "ac_demuxer_read", parameters: ["pointer"], result: "void", fallible: true },
  demuxerSeek: {
    name: "ac_demuxer_seek",
    parameters: ["pointer", "i32", "i64"],
    result: "void",
    fallible: true,
  },
  demuxerWait: {
    name: "ac_demuxer_wait",
    parameters: ["pointer", "i64", "buffer"],
    result: "void",
    slow: true,
    fallible: true,
  },
  demuxerInterrupt: { name: "ac_demuxer_interrupt", parameters: ["pointer"], result: "void" },
  demuxerTake: { name: "ac_demuxer_take", parameters: ["pointer", "buffer"], result: "bool" },
  demuxerDescribe: {
    name: "ac_demuxer_describe",
    parameters: ["pointer", "buffer"],
    result: "void",
  },
  demuxerStream: {
    name: "ac_demuxer_stream",
    parameters: ["pointer", "i32", "buffer"],
    result: "pointer",
    fallible: true,
  },
  demuxerTag: { name: "ac_demuxer_tag", parameters: ["pointer", "i32", "i32"], result: "string" },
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
  decoderKeep: {
    name: "ac_decoder_keep",
    parameters: ["pointer", "pointer", "i64", "i64"],
    result: "void",
    fallible: true,
  },
  decoderSendNow: {
    name: "ac_decoder_send_now",
    parameters: ["pointer", "pointer", "i64", "i64"],
    result: "bool",
    fallible: true,
  },
  decoderTake: { name: "ac_decoder_take", parameters: ["pointer", "buffer"], result: "bool" },
  decoderText: {
    name: "ac_decoder_text",
    parameters: ["pointer", "pointer"],
    result: "string",
    fallible: true,
  },
  encoderNew: {
    name: "ac_encoder_new",
    parameters: ["buffer", "string"],
    result: "pointer",
    slow: true,
    fallible: true,
  },
  encoderParameters: {
    name: "ac_encoder_parameters",
    parameters: ["pointer"],
    result: "pointer",
    fallible: true,
  },
  encoderSendPicture: {
    name: "ac_encoder_send_picture",
    parameters: ["pointer", "buffer", "i64", "buffer", "i32"],
    result: "void",
    slow: true,
    fallible: true,
  },
  encoderSendSamples: {
    name: "ac_encoder_send_samples",
    parameters: ["pointer", "buffer", "i32", "i64"],
    result: "void",
    slow: true,
    fallible: true,
  },
  encoderDrain: {
    name: "ac_encoder_drain",
    parameters: ["pointer"],
    result: "void",
    slow: true,
    fallible: true,
  },
  encoderTake: { name: "ac_encoder_take", parameters: ["pointer", "buffer"], result: "bool" },
  packetWrap: {
    name: "ac_packet_wrap",
    parameters: ["pointer", "i32"],
    result: "pointer",
    fallible: true,
  },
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
  resamplerNew: {
    name: "ac_resampler_new",
    parameters: ["buffer", "buffer"],
    result: "pointer",
    fallible: true,
  },
  resamplerSetSpeed: {
    name: "ac_resampler_set_speed",
    parameters: ["pointer", "f64"],
    result: "void",
    fallible: true,
  },
  resamplerRun: {
    name: "ac_resampler_run",
    parameters: ["pointer", "buffer", "i32", "buffer", "i32"],
    result: "i32",
    fallible: true,
  },
  repack: {
    name: "ac_repack",
    parameters: ["buffer", "string", "buffer", "string"],
    result: "void",
    slow: true,
    fallible: true,
  },
};
