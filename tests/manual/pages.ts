// The manual's pages, and the examples in them. docs/architecture.md explains the notes.
import { ROOT } from "../support/programs.ts";

const NOTES = ["first", "endless", "saved as", "fails", "output", "not run"];

function* markdownIn(folder) {
  for (const { name, isDirectory } of Deno.readDirSync(ROOT + folder)) {
    if (isDirectory) yield* markdownIn(`${folder}/${name}`);
    else if (name.endsWith(".md")) yield `${folder}/${name}`;
  }
}

const FENCE = /^((?:<!-- example: .* -->\n+)*)( *)(`{3,}|~{3,})(.*)\n([^]*?)^\2\3$/gm;

/** Every fenced block, with the `<!-- example: NAME: VALUE -->` notes that stand before it. */
export function examplesIn(path, text) {
  return [...text.matchAll(FENCE)].map(({ 1: before, 2: indent, 4: language, 5: code, index }) => {
    const name = `${path}:${text.slice(0, index + before.length).split("\n").length}`;
    const notes = [...before.matchAll(/<!-- example: ([^:\n]*?)(?:: (.*))? -->/g)].map(
      ([, note, value = ""]) => {
        if (NOTES.includes(note)) return [note, value];
        throw new Error(`${name}: there is no note "${note}". There are ${NOTES.join(", ")}.`);
      },
    );
    return {
      name,
      language,
      code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
      notes: Object.fromEntries(notes),
    };
  });
}

export const PAGES = ["README.md", ...[...markdownIn("docs")].sort()].map((path) => {
  const text = Deno.readTextFileSync(ROOT + path);
  return { path, prose: text.replace(FENCE, ""), examples: examplesIn(path, text) };
});
export const EXAMPLES = PAGES.flatMap(({ examples }) => examples);
