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

const strict = new TextDecoder("utf-8", { fatal: true });

/** A line at a time, so that one stray byte does not turn all of a UTF-8 file into nonsense. */
function decodeNarrow(bytes: Uint8Array): string {
  const legacy = new TextDecoder("windows-1252");
  let at = 0;
  return legacy.decode(bytes).replace(/[^\r\n]*[\r\n]*/g, (line) => {
    try {
      return strict.decode(bytes.subarray(at, at += line.length));
    } catch {
      return line;
    }
  });
}

/** The lines of a file in UTF-8, UTF-16 or, failing those, Windows-1252, with any kind of line end. */
export function linesOf(bytes: Uint8Array, { normalize = true } = {}): string[] {
  const wide = encodingOf(bytes);
  const text = wide ? new TextDecoder(wide).decode(bytes) : decodeNarrow(bytes);
  // Joined files have byte-order marks in their middle, and no control code is meant as text.
  const clean = text.replace(/\ufeff|(?![\t\r\n])\p{Cc}/gu, "");
  return (normalize ? clean.normalize() : clean).split(/\r*\n|\r/);
}
