/** CEA-608's codes for caption channel 1. A pair is two 7-bit bytes in one number. */

export const RESUME_LOADING = 0x1420;
export const BACKSPACE = 0x1421;
export const DELETE_TO_END = 0x1424;
/** For two rows. The next two codes are for three and four. */
export const ROLL_UP = 0x1425;
export const PAINT_ON = 0x1429;
export const ERASE_SHOWN = 0x142c;
export const CARRIAGE_RETURN = 0x142d;
export const ERASE_HIDDEN = 0x142e;
export const SWAP = 0x142f;
/** Plus the 1 to 3 columns to move by. */
export const TAB = 0x1720;

export const COLUMNS = 32;

/** The code that starts each of the 15 rows. */
export const ROW_CODES: readonly number[] = [
  0x1140,
  0x1160,
  0x1240,
  0x1260,
  0x1540,
  0x1560,
  0x1640,
  0x1660,
  0x1740,
  0x1760,
  0x1040,
  0x1340,
  0x1360,
  0x1440,
  0x1460,
];

/** The characters from 0x20 on: ASCII, but for eleven. */
export const BASIC: string =
  " !\"#$%&'()á+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[é]íóúabcdefghijklmnopqrstuvwxyzç÷Ññ█";

/** The characters that take a whole pair, by the first one's. Those from 0x1220 on replace the one before. */
export const WIDE: ReadonlyMap<number, string> = new Map([
  [0x1130, "®°½¿™¢£♪à\u00a0èâêîôû"],
  [0x1220, "ÁÉÓÚÜü‘¡*’—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»"],
  [0x1320, "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤¦ÅåØø┌┐└┘"],
]);

export const isCommand = (pair: number): boolean => (pair & 0x7000) === 0x1000;

/** Gives each byte odd parity, as it is sent. */
export function withOddParity(pair: number): number {
  const odd = (byte: number): number =>
    byte.toString(2).replaceAll("0", "").length % 2 ? byte : byte | 0x80;
  return odd(pair >> 8 & 0x7f) << 8 | odd(pair & 0x7f);
}

const LOOKALIKES: Readonly<Record<string, string>> = {
  "–": "-",
  "…": "...",
  "’": "'",
  "`": "'",
  "œ": "oe",
  "Œ": "OE",
  "æ": "ae",
  "Æ": "AE",
  "€": "EUR",
  "♫": "♪",
  "„": '"',
};

function wideCodeOf(character: string): number | undefined {
  for (const [first, characters] of WIDE) {
    if (characters.includes(character)) return first + characters.indexOf(character);
  }
}

const isBasic = (character: string): boolean => BASIC.includes(character);
const unaccented = (character: string): string => character.normalize("NFD")[0];

/** Text in the characters that there are: a lookalike for each that there isn't, or else `?`. */
export function toCea608Text(text: string): string {
  return [...text].map((character) =>
    LOOKALIKES[character] ??
      [character, unaccented(character)].find((it) =>
        it === "\n" || isBasic(it) || wideCodeOf(it)
      ) ?? "?"
  ).join("");
}

/** The pairs that load rows of such text, centred at the bottom, ready for a `SWAP`. */
export function loadRows(rows: readonly string[]): number[] {
  // Every command goes twice, in case one is damaged.
  const pairs = [RESUME_LOADING, RESUME_LOADING, ERASE_HIDDEN, ERASE_HIDDEN];
  let half = false;
  const command = (code: number): void => {
    pairs.push(code, code);
    half = false;
  };
  const letter = (character: string): void => {
    const code = 0x20 + BASIC.indexOf(character);
    pairs.push(half ? pairs.pop()! | code : code << 8);
    half = !half;
  };
  for (const [index, row] of rows.entries()) {
    const column = (COLUMNS - row.length) >> 1;
    command(ROW_CODES[ROW_CODES.length - rows.length + index] | 0x10 | column >> 2 << 1);
    if (column % 4 > 0) command(TAB + column % 4);
    for (const character of row) {
      const wide = isBasic(character) ? undefined : wideCodeOf(character);
      // Older decoders show the plain letter that goes first, and newer ones replace it.
      if (wide === undefined || wide >= 0x1220) {
        letter([character, unaccented(character)].find(isBasic) ?? " ");
      }
      if (wide !== undefined) command(wide);
    }
  }
  return pairs;
}
