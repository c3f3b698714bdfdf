// Every fault of a capture, in every container.
import { match } from "node:assert/strict";
import { Rack } from "../decklink/support.ts";
import { run } from "../support/programs.ts";
import { captureOnFullDisk, interruptedCapture, killedCapture, startCapture } from "./captures.ts";

const EXTENSIONS = [".mov", ".mp4", ".mkv", ".ts", ".flv", ".avi", ".mxf", ".webm", ".ogv", ".wav"];

for (const [index, extension] of EXTENSIONS.entries()) {
  Deno.test(`a killed capture to ${extension} has all but its last two seconds`, () =>
    killedCapture(extension));
  Deno.test(`a capture to ${extension} that fills the disk says so, and keeps what it wrote`, () =>
    captureOnFullDisk(extension));
  const signal = index % 2 ? "SIGINT" : "SIGTERM";
  Deno.test(`a capture to ${extension} is whole after ${signal}`, () =>
    interruptedCapture(extension, signal));
}

Deno.test("a capture that meets a file size limit says so, and keeps what it wrote", () =>
  captureOnFullDisk(".mov", { limit: true }));

Deno.test("a capture says when its disk has fallen a second behind", async () => {
  using rack = new Rack();
  await run("mkfifo", [rack.path("stuck.mov")]);
  await using capture = await startCapture(rack, rack.path("stuck.mov"));
  await capture.send();
  match((await capture.kill("SIGKILL")).stderr, /the recording is over a second behind/);
});
