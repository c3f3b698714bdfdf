// Made from native/include/desktop.h by "./run bindings". Do not edit.
import { Struct } from "../struct.ts";
import type { Symbols } from "../library.ts";

export const AC_WINDOW_CLOSED = 0;
export const AC_WINDOW_DAMAGED = 1;
export const AC_WINDOW_POINTER_MOVE = 2;
export const AC_WINDOW_POINTER_DOWN = 3;
export const AC_WINDOW_POINTER_UP = 4;
export const AC_WINDOW_KEY_DOWN = 5;
export const AC_WINDOW_KEY_UP = 6;

export interface WindowEventStruct {
  action: number;
  x: number;
  y: number;
  button: number;
  key: string;
}
export const WindowEventStruct: Struct<WindowEventStruct> = new Struct(48, [
  ["action", 0, "i32"],
  ["x", 4, "i32"],
  ["y", 8, "i32"],
  ["button", 12, "i32"],
  ["key", 16, "text", 32],
]);

export interface DesktopCalls {
  windowOpen(
    title: string,
    width: number,
    height: number,
    foreign: bigint,
  ): Promise<Deno.PointerValue>;
  windowShow(
    window: Deno.PointerValue,
    picture: ArrayBufferView | null,
    x: number,
    y: number,
  ): Promise<void>;
  windowTake(window: Deno.PointerValue, event: ArrayBufferView | null): boolean;
  windowFree(window: Deno.PointerValue): void;
  speakerName(index: number): string | null;
  speakerOpen(name: string, rate: number, channels: number): Promise<Deno.PointerValue>;
  speakerQueue(speaker: Deno.PointerValue, samples: ArrayBufferView | null, count: number): void;
  speakerWaiting(speaker: Deno.PointerValue): number;
  speakerPause(speaker: Deno.PointerValue, paused: boolean): void;
  speakerFree(speaker: Deno.PointerValue): void;
}

export const symbols: Symbols<DesktopCalls> = {
  windowOpen: {
    name: "ac_window_open",
    parameters: ["string", "i32", "i32", "u64"],
    result: "pointer",
    slow: true,
    fallible: true,
  },
  windowShow: {
    name: "ac_window_show",
    parameters: ["pointer", "buffer", "i32", "i32"],
    result: "void",
    slow: true,
    fallible: true,
  },
  windowTake: { name: "ac_window_take", parameters: ["pointer", "buffer"], result: "bool" },
  windowFree: { name: "ac_window_free", parameters: ["pointer"], result: "void" },
  speakerName: { name: "ac_speaker_name", parameters: ["i32"], result: "string", fallible: true },
  speakerOpen: {
    name: "ac_speaker_open",
    parameters: ["string", "i32", "i32"],
    result: "pointer",
    slow: true,
    fallible: true,
  },
  speakerQueue: {
    name: "ac_speaker_queue",
    parameters: ["pointer", "buffer", "i32"],
    result: "void",
    fallible: true,
  },
  speakerWaiting: { name: "ac_speaker_waiting", parameters: ["pointer"], result: "i32" },
  speakerPause: { name: "ac_speaker_pause", parameters: ["pointer", "bool"], result: "void" },
  speakerFree: { name: "ac_speaker_free", parameters: ["pointer"], result: "void" },
};
