/** What a portable tool holds of other people's work, and on which terms. */
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { rootPath } from "../../ffi/location.ts";
import { table } from "../command.ts";
import { attempt } from "./programs.ts";
import { packagesOf } from "./system.ts";

/** The texts that Debian's copyright files refer to. */
const COMMON_LICENCES = "/usr/share/common-licenses";

/** The licence that this build of FFmpeg states, as in `GPL version 2 or later`. */
export function ffmpegLicence(paths: readonly string[]): string | undefined {
  const avutil = paths.find((path) => basename(path).startsWith("libavutil."));
  return avutil && /libavutil license: ([ -~]+)/.exec(readFileSync(avutil, "latin1"))?.[1];
}

/** Fills `folder` with the licences of the system's files at `paths`, and an index, `README.txt`. */
export async function addLicences(paths: readonly string[], folder: string): Promise<void> {
  const owners = await packagesOf(paths);
  const packages = [...new Set(owners.values())];
  const format = "--showformat=${Package} ${source:Package}=${source:Version}\\n";
  const shown = packages.length > 0 && await attempt("dpkg-query", ["--show", format, ...packages]);
  const rows = shown ? shown.stdout.trim().split("\n").map((line) => line.split(" ")) : [];

  mkdirSync(folder);
  await Deno.copyFile(rootPath("LICENSE"), join(folder, "airchain.txt"));
  if (existsSync(COMMON_LICENCES)) {
    cpSync(COMMON_LICENCES, join(folder, "common"), { recursive: true, dereference: true });
  }
  for (const row of rows) {
    const copyright = `/usr/share/doc/${row[0]}/copyright`;
    if (existsSync(copyright)) await Deno.copyFile(copyright, join(folder, `${row[0]}.txt`));
    else row.push("(this machine has no copy of its licence)");
  }
  const strays = paths.filter((path) => !owners.has(path)).map((path) => [basename(path)]);
  const index = [
    "This tool contains Airchain, under the MIT licence in airchain.txt, and Deno " +
    `${Deno.version.deno}, under the\nMIT licence at https://github.com/denoland/deno.`,
    `Its FFmpeg states its licence as: ${ffmpegLicence(paths) ?? "unknown"}.`,
    ...rows.length === 0 ? [] : [
      "Its libraries and fonts are unchanged copies from these packages. Each one's terms are in\n" +
      'NAME.txt, with the longer texts in common/. "apt-get source SOURCE=VERSION" fetches its source.',
      table(rows),
    ],
    ...strays.length === 0 ? [] : [
      "These came from no Debian package, so their licences have to be added by hand:",
      table(strays),
    ],
  ];
  await Deno.writeTextFile(join(folder, "README.txt"), `${index.join("\n\n")}\n`);
}
