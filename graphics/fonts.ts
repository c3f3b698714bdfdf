/** Fonts from files. */
import { addFont, removeFont } from "../ffi/canvas/text.ts";
import { check, checkKeys, checkNumber } from "./complain.ts";
import { type FileSource, loadFile } from "./files.ts";

/** Which member of its family a font file is. */
export interface FontOptions {
  /** From 1 to 1000, where 700 is bold. Default: what the file says. */
  readonly weight?: number;
  /** Default: what the file says. */
  readonly italic?: boolean;
}

/**
 * Makes a TrueType or OpenType font usable as `family`, in the whole process. Load a family's bold
 * and italic files under the same name.
 */
export async function loadFont(
  family: string,
  source: FileSource,
  options: FontOptions = {},
): Promise<void> {
  const usable = typeof family === "string" && /^[^,\0]{1,60}$/.test(family) &&
    family === family.trim();
  check(usable, "a font's family", family, "a name of up to 60 characters, with no comma");
  checkKeys("loadFont", options, ["weight", "italic"]);
  if (options.weight !== undefined) checkNumber("a font's weight", options.weight, 1, 1000);
  const remedy = "Use a TrueType or OpenType file.";
  await loadFile("font", source, remedy, (bytes) => addFont({ ...options, family, bytes }));
}

/** Forgets every file that was loaded as `family`. */
export function unloadFont(family: string): void {
  removeFont(family);
}
