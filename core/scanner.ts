import { AirchainError } from "./errors.ts";

/** Wrong text in caps or in a launch line. Its message shows a caret under the place. */
export class ParseError extends AirchainError {
  /** The index in the text of the first character at fault. */
  readonly position: number;

  constructor(problem: string, text: string, position: number) {
    const start = Math.max(0, position - 60);
    const flat = (part: string): string => part.replace(/[\p{Cc}\s]/gu, " ");
    const before = (start > 0 ? "…" : "") + flat(text.slice(start, position));
    const after = flat(text.slice(position, position + 40)) +
      (text.length > position + 40 ? "…" : "");
    super("usage", `${problem}\n  ${before}${after}\n  ${" ".repeat([...before].length)}^`);
    this.position = position;
  }
}

/** A cursor over text, for the parsers of caps and launch lines. */
export class Scanner {
  readonly text: string;
  position = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Passes over white space, and gives the position after it. */
  skipSpace(): number {
    while (/\s/.test(this.text[this.position] ?? "")) this.position++;
    return this.position;
  }

  get atEnd(): boolean {
    return this.skipSpace() === this.text.length;
  }

  /** What a sticky pattern matches after any white space, without taking it. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.skipSpace();
    return pattern.exec(this.text);
  }

  /** Takes what a sticky pattern matches after any white space. */
  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.position += match[0].length;
    return match;
  }

  /** Takes what must come next. */
  expect(pattern: RegExp, what: string): RegExpExecArray {
    return this.take(pattern) ?? this.fail(`expected ${what}.`);
  }

  /** Takes a string in single or double quotes, in which a backslash escapes. */
  takeQuoted(): string | undefined {
    const quote = this.text[this.skipSpace()];
    if (quote !== '"' && quote !== "'") return undefined;
    let value = "";
    for (let i = this.position + 1; i < this.text.length; i++) {
      if (this.text[i] === quote) {
        this.position = i + 1;
        return value;
      }
      value += this.text[this.text[i] === "\\" ? ++i : i];
    }
    return this.fail("this quote is never closed.");
  }

  fail(problem: string, position = this.skipSpace()): never {
    throw new ParseError(problem, this.text, position);
  }
}
