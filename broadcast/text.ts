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
const lenient = new TextDecoder();

const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/**
 * A line that is not all UTF-8, given with its reading as Windows-1252. Two such letters can be
 * UTF-8 by chance, so sequences count only where they outnumber the bytes that stand alone.
 */
function decodeMixed(bytes: Uint8Array, legacy: string): string {
  const raw = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  const found = [...raw.matchAll(SEQUENCE)];
  if (found.length <= raw.replace(SEQUENCE, "").replace(/[^\x80-\xff]/g, "").length) return legacy;
  let [text, at] = ["", 0];
  for (const { index, 0: { length } } of found) {
    text += legacy.slice(at, index) + lenient.decode(bytes.subarray(index, at = index + length));
  }
  return text + legacy.slice(at);
}

/** A line at a time, so that one stray byte does not turn all of a UTF-8 file into nonsense. */
function decodeNarrow(bytes: Uint8Array): string {
  const legacy = new TextDecoder("windows-1252");
  let at = 0;
  return legacy.decode(bytes).replace(/[^\r\n]*[\r\n]*/g, (line) => {
    const own = bytes.subarray(at, at += line.length);
    try {
      return strict.decode(own);
    } catch {
      return decodeMixed(own, line);
    }
  });
}

/** The lines of a file in UTF-8, UTF-16 or, failing those, Windows-1252, with any kind of line end. */
export function linesOf(bytes: Uint8Array, { normalize = true } = {}): string[] {
  const wide = encodingOf(bytes);
  const text = wide ? new TextDecoder(wide).decode(bytes) : decodeNarrow(bytes);
  // Joined files have byte-order marks in their middle, and no control code is meant as text.
  const clean = text.replace(/\ufeff|(?![\t\r\n])\p{Cc}/gu, "");
  return (normalize ? clean.normalize() : clean).split(/(?<!\r)\r*\n|\r/);
}
