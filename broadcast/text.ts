/** Text files as people save them. */

function encodingOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows by the zeros in its Latin letters and digits.
  const zeros = [0, 0];
  bytes.subarray(0, 400).forEach((byte, index) => zeros[index % 2] += Number(byte === 0));
  if (Math.max(...zeros) > Math.min(bytes.length, 400) / 8) {
    return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
  }
}

/** The lines of a file in UTF-8, UTF-16 or, failing those, Windows-1252, with any kind of line end. */
export function linesOf(bytes: Uint8Array): string[] {
  let text;
  try {
    text = new TextDecoder(encodingOf(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder(encodingOf(bytes) ?? "windows-1252").decode(bytes);
  }
  // Files that were joined have marks in their middle, and DOS ended files with Ctrl-Z.
  return text.replaceAll("\ufeff", "").replaceAll("\x1a", "").normalize().split(/\r*\n|\r/);
}
