// A small project to ship, and ways to see what a tool of it holds and does.
import { equal, ok } from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ffmpeg, ffprobe, ownRack, ROOT, start } from "../support/programs.ts";

/** Writes files, given by their paths in the folder. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(folder(name)), { recursive: true });
    writeFileSync(folder(name), content);
  }
}

export const MANUAL = readFileSync(`${ROOT}docs/shipping.md`, "utf8");

/** The README's example, word for word. */
export const FIRST_EXAMPLE =
  /```ts.*\n([^]*?)```/.exec(readFileSync(`${ROOT}README.md`, "utf8"))[1];

/** The same, with what went on the wire recorded in `wire.mov`. */
export const RECORDED_EXAMPLE = FIRST_EXAMPLE.replace(
  'mode: "1080p50"',
  '$&, fast: true, record: "wire.mov"',
);

/** Five blue frames with a tone. */
export const makeClip = (path) =>
  ffmpeg`-f lavfi -i color=blue:d=0.1:s=320x180:r=50 -f lavfi -i sine=d=0.1:r=48000 ${path}`;

/** Checks the example's recording: five blue frames, with white text where it drew. */
export async function checkRecording(path) {
  const { video } = await ffprobe(path);
  equal(`${video.width}x${video.height} ${video.nb_read_packets}`, "1920x1080 5");
  const { bytes } = await ffmpeg`-i ${path} -frames 1 -vf crop=500:80:150:900 -pix_fmt rgb24
    -f rawvideo -`;
  ok(bytes[0] < 30 && bytes[2] > 220, `the picture is ${bytes.subarray(0, 3)}, not blue`);
  const white = bytes.filter((red, i) => i % 3 === 0 && red > 220).length;
  ok(white > 2000 && white < 15000, `the text has ${white} pixels`);
}

/** Runs the command. `deno compile` gets Deno in place of denort, so that it downloads nothing. */
export const compile = (cwd, args, env = { DENORT_BIN: Deno.execPath() }) =>
  start(join(ROOT, "run"), ["compile", ...args], { cwd, env: { ...ownRack(), ...env } }).result;

/** Reads what `deno compile` put in a file: its settings, and the embedded files by their paths. */
export function embedded(path) {
  const bytes = readFileSync(path);
  const magic = "d3n0l4nd";
  const block = (at) => bytes.subarray(at + 8, at + 8 + Number(bytes.readBigUInt64LE(at)));
  const end = bytes.lastIndexOf(magic);
  const settingsAt = bytes.lastIndexOf('{"argv":') - 8;
  // The list of files comes last, then the length of their contents, and then those.
  let listEnd = end;
  do listEnd = bytes.lastIndexOf("}}]", listEnd - 4) + 3; while (
    listEnd > settingsAt && bytes.readBigUInt64LE(listEnd) !== BigInt(end - listEnd - 8)
  );
  let listAt = listEnd - 9;
  while (bytes.readBigUInt64LE(listAt) !== BigInt(listEnd - listAt - 8)) listAt--;
  const data = block(listEnd);
  const filesIn = (entries, folder) =>
    entries.flatMap(({ Dir, File }) => {
      if (Dir) return filesIn(Dir.e, `${folder}/${Dir.n}`);
      return File ? [[`${folder}/${File.n}`, data.subarray(File.o[0], File.o[0] + File.o[1])]] : [];
    });
  const files = new Map(filesIn(JSON.parse(block(listAt)), ""));
  return {
    settings: JSON.parse(block(settingsAt)),
    names: [...files.keys()],
    file: (ending) => files.get([...files.keys()].find((name) => name.endsWith(`/${ending}`))),
  };
}

/** Starts a shell script with mounts of its own, and if `offline` with no network. */
export function startIsolated(script, args, { cwd, env, offline }) {
  const flags = ["--mount", offline && "--net", Deno.uid() !== 0 && "--map-root-user"];
  const command = [...flags.filter(Boolean), "sh", "-ec", script, "sh", ...args];
  return start("unshare", command, { cwd, env: { ...ownRack(), ...env } });
}

/** Runs such a script, which must succeed. */
export async function isolated(script, args, options) {
  const result = await startIsolated(script, args, options).result;
  equal(result.code, 0, `${script}\n${result.stderr}`);
  return result;
}
