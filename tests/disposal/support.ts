// Using every member of an object, whatever state it is in.
import { deepEqual, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { AirchainError } from "airchain";

/** The names of an object's getters and methods, but for those marked as internal. */
function membersOf(object, sources) {
  const source = sources.map((path) => readFileSync(new URL(`../../${path}`, import.meta.url)));
  const internal = [
    ...source.join().matchAll(/@internal[^/]*\/\n {2}(?:async |get |protected |override )*(\w+)/g),
  ]
    .map(([, name]) => name);
  const members = new Map();
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const [name, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (name === "constructor" || internal.includes(name)) continue;
      if (get || typeof value === "function") members.set(name, get ? 0 : value.length);
    }
  }
  return members;
}

/** Reads a result to its first value, and frees that. */
async function settle(given) {
  let result = await given;
  if (result?.next) {
    const { value } = await result.next();
    await result.return();
    result = value;
  }
  await result?.[Symbol.asyncDispose]?.();
  result?.[Symbol.dispose]?.();
}

/**
 * Starts every public member at once. Each must work, or throw an `AirchainError`. A method that
 * needs arguments must have them in `calls`, so a new one can't be missed. Gives who threw.
 */
export async function useEverything(object, sources, calls = {}) {
  const members = membersOf(object, sources);
  deepEqual([...members].filter(([name, arity]) => arity > 0 && !(name in calls)), []);
  const threw = [];
  await Promise.all([...members.keys()].map(async (name) => {
    try {
      const member = object[name];
      if (typeof member === "function") await settle(member.apply(object, calls[name] ?? []));
    } catch (error) {
      ok(error instanceof AirchainError, `${name}: ${error.stack}`);
      threw.push(name);
    }
  }));
  return threw.sort();
}

export const dispose = (object) =>
  (object[Symbol.asyncDispose] ?? object[Symbol.dispose]).call(object);
