import { dirname } from "node:path";
import { AirchainError, fileError } from "../core/errors.ts";

/** What is captured can't be had again, so its file is checked first, and no other is lost to it. */
export async function checkNewFile(path: string, overwrite = false): Promise<void> {
  await Deno.stat(dirname(path)).catch((cause) => {
    throw fileError("write", path, cause);
  });
  // An empty file has nothing to lose, and is what a script's temporary name leaves.
  const existing = await Deno.stat(path).catch(() => undefined);
  if (existing?.isDirectory) throw fileError("write", path, new Deno.errors.IsADirectory());
  if (!existing?.size || overwrite) return;
  throw new AirchainError("media", `"${path}" exists. Choose another name, or add --overwrite.`);
}
