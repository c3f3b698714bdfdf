// Sends the shim's slow calls through native/sanitizers/relay.cpp, which says why. Only the copy of
// the checkout that runs under ThreadSanitizer imports this.
import { ok } from "node:assert/strict";
import { builtPath } from "../../ffi/location.ts";

const [WORDS, DOUBLES] = [10, 4];
const { dlopen, UnsafeFnPointer } = Deno;
const padded = (items, length, filler) => [...items, ...Array(length - items.length).fill(filler)];

function relayed(target, { name, parameters, result }) {
  ok(!/^f/.test(result) && !parameters.includes("f32"), `the relay can't pass ${name}'s floats`);
  const words = (items) => items.filter((_, index) => parameters[index] !== "f64");
  const doubles = (items) => items.filter((_, index) => parameters[index] === "f64");
  const relay = dlopen(builtPath("librelay.so"), {
    relay_begin: { parameters: [], result: "pointer" },
    relay_end: { parameters: ["pointer"], result: "void" },
    relay_call: {
      parameters: [
        "pointer",
        "pointer",
        ...padded(words(parameters), WORDS, "u32"),
        ...padded([], DOUBLES, "f64"),
      ],
      result,
      nonblocking: true,
    },
  }).symbols;
  return (...args) => {
    const baton = relay.relay_begin();
    const all = [...padded(words(args), WORDS, 0), ...padded(doubles(args), DOUBLES, 0)];
    return relay.relay_call(target, baton, ...all).finally(() => relay.relay_end(baton));
  };
}

Deno.dlopen = (path, declared) => {
  const library = dlopen(path, declared);
  if (!path.startsWith(builtPath(""))) return library;
  const symbols = { ...library.symbols };
  for (const [key, symbol] of Object.entries(declared)) {
    if (!symbol.nonblocking) continue;
    const { at } = dlopen(path, { at: { name: symbol.name, type: "pointer" } }).symbols;
    symbols[key] = relayed(at, symbol);
  }
  return { symbols };
};

// A function's first calls go through its address.
Deno.UnsafeFnPointer = class extends UnsafeFnPointer {
  constructor(target, symbol) {
    super(target, symbol);
    if (symbol.nonblocking) this.call = relayed(target, symbol);
  }
};
