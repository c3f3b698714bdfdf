/** Elements that never wait would keep timers and signals from running, so now and then one rests. */
const BUSY_MILLISECONDS = 10;
const PULLS_BETWEEN_LOOKS = 16;

let pulls = 0;
/** When the work began that the event loop has not turned since, as far as is known. */
let busySince: number | undefined;

/** Says that the event loop has just turned, so that no rest is due. */
export function noteRest(): void {
  busySince = undefined;
}

/** Counts a pull, and says whether it must wait for the event loop to turn. */
export function mustRest(): boolean {
  if (++pulls % PULLS_BETWEEN_LOOKS !== 0) return false;
  const now = performance.now();
  if (now - (busySince ??= now) < BUSY_MILLISECONDS) return false;
  busySince = now;
  return true;
}
