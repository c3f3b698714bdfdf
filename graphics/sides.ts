import { check, checkNumber } from "./complain.ts";

/** A length for each side of a box: one for all, or as CSS lists them (top, right, bottom, left). */
export type Sides = number | readonly number[];

/** The four lengths, clockwise from the top. Throws if any is negative. */
export function sidesOf(name: string, sides: Sides): [number, number, number, number] {
  const given = [sides].flat().map((side) => checkNumber(name, side, 0));
  check(given.length >= 1 && given.length <= 4, name, sides, "one to four numbers");
  const [top, right = top, bottom = top, left = right] = given;
  return [top, right, bottom, left];
}
