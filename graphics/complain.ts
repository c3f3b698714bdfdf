/** Warnings and errors about what a script gave. */
import { AirchainError } from "../core/errors.ts";
import { suggest } from "../core/suggest.ts";

const MOST_WARNINGS = 100;
const warned = new Set<string>();

/** Warns once for each `topic`. Drawing code runs fifty times a second, and must not flood a log. */
export function warnOnce(topic: string, message: string): void {
  if (warned.has(topic) || warned.size >= MOST_WARNINGS) return;
  warned.add(topic);
  console.warn(`airchain: ${message}`);
}

/** A value as a message shows it. */
export function shown(value: unknown): string {
  return Deno.inspect(value, { depth: 0, breakLength: Infinity, strAbbreviateSize: 80 });
}

/** Throws unless `valid`. `expected` completes "It must be". */
export function check(
  valid: boolean,
  name: string,
  value: unknown,
  expected: string,
): asserts valid {
  if (valid) return;
  throw new AirchainError("usage", `${name} can't be ${shown(value)}. It must be ${expected}.`);
}

/** Gives a finite number from `lowest` to `highest`, or throws. */
export function checkNumber(
  name: string,
  value: number,
  lowest = -Infinity,
  highest = Infinity,
): number {
  if (Number.isFinite(value) && value >= lowest && value <= highest) return value;
  const range = highest < Infinity ? ` from ${lowest} to ${highest}` : ` of at least ${lowest}`;
  check(false, name, value, `a number${lowest > -Infinity ? range : ""}`);
}

/** Gives a finite number above zero, or throws. */
export function checkPositive(name: string, value: number): number {
  check(Number.isFinite(value) && value > 0, name, value, "a number above 0");
  return value;
}

/** Gives one of the choices, or throws. */
export function checkChoice<T>(name: string, value: T, choices: readonly T[]): T {
  if (!choices.includes(value)) {
    check(false, name, value, `one of ${choices.map(shown).join(", ")}`);
  }
  return value;
}

/** Throws if `options` has a key that is not known. */
export function checkKeys(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    check(false, `${owner}'s options`, options, `an object, with any of ${known.join(", ")}`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const hint = suggest(key, known) || ` It has ${known.join(", ")}.`;
    throw new AirchainError("usage", `${owner} has no option "${key}".${hint}`);
  }
}
