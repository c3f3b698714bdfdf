/** The launchers run this before Deno reads the command's own modules, which it then overlaps. */
import { preload } from "../ffi/library.ts";

if (["play", "launch", "probe", "capture", "demo"].includes(Deno.args[0])) preload("codec");
