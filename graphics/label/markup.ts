/** The codes that style a label's text. */
import { check } from "../complain.ts";

/** How a stretch of text looks. */
export interface Look {
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly strike?: boolean;
  /** As in `#ff0000`. */
  readonly colour?: string;
}

/** Text that looks alike throughout, with no line break in it. */
export interface Stretch {
  readonly text: string;
  readonly look: Look;
  /** The number of the link that it is part of. */
  readonly link?: number;
}

/** The stretches between two line breaks. There is always at least one. */
export type Paragraph = readonly Stretch[];

/** Every line is shaped and kept, whether it shows or not. */
const LONGEST_TEXT = 100_000;
const TOGGLES = { b: "bold", i: "italic", u: "underline", s: "strike" } as const;
const LITERALS: Readonly<Record<string, string>> = { "\\\\": "\\", "\\p": "|", "\\&": "" };
const BREAK = /\r\n|[\n\r\u2028\u2029]/;
const TOKEN = /\\c[\da-fA-F]{6}|\\l\d{0,15}|\\[biusnp&|\\]|[\\|]|[^\\|]+/g;

/** A link that is being read. Its second form starts from the look that its first did. */
interface OpenLink {
  readonly id: number;
  readonly before: Look;
  readonly forms: Stretch[][];
  after?: Look;
}

function parseCodes(source: string, hovered: number | undefined): Stretch[] {
  const stretches: Stretch[] = [];
  let look: Look = {};
  let link: OpenLink | undefined;
  const add = (text: string): void => {
    (link?.forms.at(-1) ?? stretches).push({ text, look, link: link?.id });
  };
  const close = ({ id, forms, after }: OpenLink): undefined => {
    for (const stretch of forms.at(id === hovered ? -1 : 0)!) stretches.push(stretch);
    look = after ?? look; // so that hovering never changes the text after a link
  };
  for (const [token] of source.matchAll(TOKEN)) {
    const [code, rest] = [token[0] === "\\" ? token[1] : "", token.slice(2)];
    if (code && Object.hasOwn(TOGGLES, code)) {
      const name = TOGGLES[code as keyof typeof TOGGLES];
      look = { ...look, [name]: !look[name] };
    } else if (code === "c") look = { ...look, colour: `#${rest}` };
    else if (code === "n") look = {};
    else if (code === "|") add("\n");
    else if (code === "l" && link) {
      link = close(link);
      add(rest);
    } else if (code === "l" && rest) link = { id: Number(rest), before: look, forms: [[]] };
    else if (token === "|" && link && !link.after) {
      [link.after, look] = [look, link.before];
      link.forms.push([]);
    } else add(Object.hasOwn(LITERALS, token) ? LITERALS[token] : token);
  }
  if (link) close(link);
  return stretches;
}

/** Reads a label's text. A backslash that starts no code is text. */
export function parseMarkup(source: string, codes: boolean, hovered?: number): Paragraph[] {
  check(
    source.length <= LONGEST_TEXT,
    "a label's length",
    source.length,
    `at most ${LONGEST_TEXT} characters`,
  );
  const paragraphs: Stretch[][] = [[]];
  for (const stretch of codes ? parseCodes(source, hovered) : [{ text: source, look: {} }]) {
    stretch.text.split(BREAK).forEach((text, index) => {
      if (index > 0) paragraphs.push([]);
      const paragraph = paragraphs[paragraphs.length - 1];
      const last: Stretch | undefined = paragraph.at(-1);
      if (last?.look === stretch.look && last.link === (stretch as Stretch).link) {
        paragraph[paragraph.length - 1] = { ...last, text: last.text + text };
      } else if (text) paragraph.push({ ...stretch, text });
    });
  }
  return paragraphs.map((paragraph) => paragraph.length > 0 ? paragraph : [{ text: "", look: {} }]);
}

/**
 * A tag for a label's text. Backslashes in the template are the label's codes, and whatever is
 * interpolated stays text. Two codes take a value: `\c${"#ff0000"}`, and `\l${7}` for a link.
 *
 * @example
 * ```ts
 * import { Label, markup } from "airchain/graphics";
 *
 * const name = "AC\\DC <b>";
 * const label = new Label(markup`\b${name}\b live`);
 * ```
 */
export function markup(template: TemplateStringsArray, ...values: unknown[]): string {
  check(Array.isArray(template?.raw), "markup's argument", template, "a template: markup`…`");
  return template.raw.reduce((text, part, index) => {
    const value = values[index - 1];
    const pending = /(?<!\\)(?:\\\\)*\\([cl])$/.exec(template.raw[index - 1])?.[1];
    if (pending === "c") {
      const digits = /^#?([\da-f]{6})$/i.exec(String(value))?.[1];
      check(
        digits !== undefined,
        "the colour after \\c",
        value,
        'six hexadecimal digits, as in "#ff8800"',
      );
      return text + digits + part;
    }
    // "\&" is nothing. It keeps a value's digits from running into a link's number.
    if (pending === "l" && typeof value === "number") return `${text}${value}\\&${part}`;
    return `${text}\\&${String(value).replaceAll("\\", "\\\\").replaceAll("|", "\\p")}${part}`;
  });
}
