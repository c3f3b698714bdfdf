// What "./run test:windows" runs. No file here is named as a test, so "./run test" leaves them out.
import "./libraries.ts";
import "./painter.ts";
import "./text.ts";
import "./images.ts";
import "./decklink.ts";
import { painter } from "./puppet.ts";

Deno.test("the program that painted exits cleanly", () => painter[Symbol.asyncDispose]());
