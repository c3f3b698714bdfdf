/** A channel for a day on the stepped clock, with every frame checked at the far end of a cable. */
import { inCheckout } from "./processes.ts";

/** Enough to judge memory, which starts after the first hour. */
const SHORT_HOURS = 2;

/** A whole day only if the job was asked for by name. `SOAK_HOURS` sets another length. */
export async function soak(): Promise<boolean> {
  const hours = Deno.env.get("SOAK_HOURS") ?? `${Deno.args.includes("soak") ? 24 : SHORT_HOURS}`;
  // In a process of its own, which is started as a user's channel is.
  const child = new Deno.Command(inCheckout("run"), {
    args: ["script", inCheckout("bench/soak/main.ts"), hours],
  }).spawn();
  return (await child.status).success;
}
