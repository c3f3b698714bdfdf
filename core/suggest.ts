/** Comparing two names takes the product of their lengths. */
const LONGEST_NAME = 100;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

/** ` Did you mean "x"?` for the known name nearest to a mistyped one, or nothing if none is near. */
export function suggest(typed: string, known: Iterable<string>): string {
  if (typed.length > LONGEST_NAME) return "";
  let best = "";
  let limit = Math.max(2, Math.floor(typed.length / 3));
  for (const name of known) {
    if (Math.abs(name.length - typed.length) > limit) continue;
    const distance = editDistance(typed.toLowerCase(), name.toLowerCase());
    if (distance <= limit) [best, limit] = [name, distance - 1];
  }
  return best && ` Did you mean "${best}"?`;
}
