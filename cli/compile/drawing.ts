/** What drawing needs in a portable tool beside libraries: fonts, their rules, and image loaders. */
import { cpSync, existsSync, mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { note } from "../terminal.ts";
import { outputOf } from "./programs.ts";
import type { Libraries } from "./system.ts";

const GENERIC_FAMILIES = ["sans-serif", "serif", "monospace"];
const SYSTEM_RULES = "/etc/fonts/conf.d";

const escaped = (text: string): string => text.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);

/** Whether code has a string in which `family` stands as it would in a CSS font. */
function names(code: string, family: string): boolean {
  const pattern = String.raw`(["'\x60]|(px|pt|em|%|[\d}]) |, ?)${RegExp.escape(family)}["'\x60\\,]`;
  return new RegExp(pattern, "i").test(code);
}

// The machine's own fonts still fill in for other scripts and emoji, but never replace the tool's.
const configuration = (generics: readonly (readonly [string, string])[]): string =>
  `<?xml version="1.0"?>
<fontconfig>
  <dir prefix="relative">faces</dir>
  <dir>/usr/share/fonts</dir>
  <dir>/usr/local/share/fonts</dir>
  <dir prefix="xdg">fonts</dir>
  <cachedir>/var/cache/fontconfig</cachedir>
  <cachedir prefix="xdg">fontconfig</cachedir>
${
    generics.map(([generic, family]) =>
      `  <alias><family>${generic}</family><prefer><family>${
        escaped(family)
      }</family></prefer></alias>`
    ).join("\n")
  }
  <include ignore_missing="yes">rules</include>
</fontconfig>
`;

/**
 * Copies the fonts that the generic families mean here, and the installed ones that `code` names.
 * Gives the files that it took.
 */
export async function addFonts(code: string, folder: string): Promise<string[]> {
  const generics = await Promise.all(
    GENERIC_FAMILIES.map(async (generic) =>
      [generic, await outputOf("fc-match", "--format=%{family[0]}", generic)] as const
    ),
  );
  const faces = (await outputOf("fc-list", "--format=%{file}\\t%{family}\\n")).trim().split("\n")
    .filter(Boolean).map((line) => line.split("\t"))
    .map(([file, families]) => ({ file, families: families.split(",") }));
  const installed = new Set(faces.flatMap(({ families }) => families));
  const wanted = new Set([
    ...generics.map(([, family]) => family),
    ...[...installed].filter((family) => names(code, family)),
  ]);
  const chosen = faces.filter(({ families }) => families.some((family) => wanted.has(family)));
  const files = [...new Set(chosen.map(({ file }) => realpathSync(file)))].sort();

  mkdirSync(join(folder, "faces"), { recursive: true });
  for (const [index, file] of files.entries()) {
    await Deno.copyFile(file, join(folder, "faces", `${index}-${basename(file)}`));
  }
  // These make bold and italic where a font has none, scale emoji, and choose among fallbacks.
  if (existsSync(SYSTEM_RULES)) {
    cpSync(SYSTEM_RULES, join(folder, "rules"), {
      recursive: true,
      dereference: true,
      filter: (path) => existsSync(path),
    });
  }
  await Deno.writeTextFile(join(folder, "fonts.conf"), configuration(generics));
  note(`Including the fonts ${[...wanted].sort().join(", ")}`);
  return files;
}

/**
 * GdkPixbuf keeps some formats in modules, which a list names by their paths. Writes a list that
 * has their bare names, so that they are found like any library, and gives those modules.
 */
export async function listImageLoaders(libraries: Libraries, list: string): Promise<Libraries> {
  const pixbuf = libraries.get("libgdk_pixbuf-2.0.so.0") ?? "";
  const system = join(dirname(pixbuf), "gdk-pixbuf-2.0/2.10.0/loaders.cache");
  const text = existsSync(system) ? await Deno.readTextFile(system) : "";
  const entries = [...text.matchAll(/^"(\/.*)"(\n"(?:png|jpeg|bmp)" [^]*?\n\n)/gm)];
  const own = entries.map(([, path, rest]) => `"${basename(path)}"${rest}`);
  await Deno.writeTextFile(list, own.join(""));
  return new Map(entries.map(([, path]) => [basename(path), realpathSync(path)]));
}
