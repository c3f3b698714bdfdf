/**
 * Importing this has FFmpeg load on another thread, for the commands that will want it. Its
 * libraries take as long as all the modules that are still to be read.
 */
import { loadCodecAhead } from "../ffi/start.ts";

if (["play", "launch", "probe", "capture", "demo"].includes(Deno.args[0])) loadCodecAhead();
