/** What WebVTT has that SubRip lacks. */

const TAGS =
  /<rt[\s.>].*?(?:<\/rt>|(?=<\/ruby>)|$)|<\/?(?:[biucv]|ruby|lang)(?:[\s.][^<>]*)?>|<[\d:.]+>/gi;

export function isWebVtt(lines: readonly string[]): boolean {
  return /^\s*WEBVTT/i.test(lines.find((line) => line.trim()) ?? "");
}

/** The same lines with the notes, styles, cue names and markup blanked, which leaves SubRip. */
export function withoutWebVtt(
  lines: readonly string[],
  isTiming: (line?: string) => boolean,
): string[] {
  let aside = false;
  return lines.map((line, index) => {
    const opens = !lines[index - 1];
    if (opens || isTiming(line)) aside = /^(?:NOTE|STYLE|REGION)(?:\s|$)/.test(line);
    return aside || (opens && !isTiming(line) && isTiming(lines[index + 1]))
      ? ""
      : line.replace(TAGS, "");
  });
}
