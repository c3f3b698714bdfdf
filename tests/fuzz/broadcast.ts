// Subtitles, captions, timecode, ancillary packets and 9-pin, the last two in the virtual card too.
import { deepEqual, equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { Fraction, Timecode, VideoFrame } from "airchain";
import { afdPacket, decodeLine, encodeLine, readAfd } from "../../broadcast/ancillary.ts";
import { captionsIn, cdpPacket } from "../../broadcast/captions/cdp.ts";
import { Cea608Decoder } from "../../broadcast/captions/cea608-decoder.ts";
import { CaptionPacer } from "../../broadcast/captions/pacer.ts";
import { formatSccLine, parseScc } from "../../broadcast/captions/scc.ts";
import { scheduleCues, scheduleScc } from "../../broadcast/captions/schedule.ts";
import { formatSrtCue, parseSrt } from "../../broadcast/captions/srt.ts";
import { describeAnswer, ninePinCommand } from "../../broadcast/nine-pin.ts";
import { linesOf } from "../../broadcast/text.ts";
import { fromWord, toBcd } from "../../broadcast/timecode-words.ts";
import { BareRack } from "../decklink/rig.ts";
import { bytes, files, must, texts } from "./mutations.ts";

const NTSC = new Fraction(30000, 1001);
const linesIn = (text) => linesOf(new TextEncoder().encode(text));
const isByte = (value) => value === (value & 255);

export const subtitles = () => ({
  inputs: files([
    "1\n00:00:01,000 --> 00:00:02,500 X1:4\n<i>Café</i> &amp; {\\an8}<font color=red>♪</font>\nb\n\n2\n00:00:02,000 --> 1:00:03,000\n&#x41;&#66;\n",
    "WEBVTT\n\nNOTE a\n\nSTYLE\n::cue {}\n\nfirst\n00:01.000 --> 00:02.000 line:0\n<v Ann>Hi <00:01.500><ruby>a<rt>b</rt></ruby>\n",
  ]),
  check(file) {
    const cues = parseSrt(linesOf(file), "a.srt");
    ok(scheduleCues(cues, NTSC).every(({ triplets }) => triplets.every(isByte)));
    // SubRip has no escapes, so text that looks like its markup or its times can't be written.
    const plain = cues.filter(({ text }) => !/[<&{\ufeff]|\p{Cc}(?<!\n)|\d:\d/u.test(text));
    if (plain.length === 0) return;
    const written = plain.map((cue, index) => formatSrtCue(cue, index + 1)).join("");
    const normal = plain.map((cue) => ({ ...cue, text: cue.text.normalize() }));
    deepEqual(must(() => parseSrt(linesIn(written), "b.srt")), normal);
  },
});

export const scc = () => ({
  inputs: files([
    "Scenarist_SCC V1.0\n\n00:00:59;28\t9420 9420 9470 97a1 c8e9 9137 9220 94a1 942f 942f\n\n00:01:00.00\t9425 94ad c1c2 94a4 9429 9120 942c\n",
  ]),
  check(file) {
    const lines = parseScc(linesOf(file), "a.scc");
    deepEqual(must(() => parseScc(linesIn(lines.map(formatSccLine).join("")), "b.scc")), lines);
    ok(scheduleScc(lines, 0n).every(({ triplets }) => triplets.every(isByte)));
  },
});

/** What comes down a cable, where every byte is possible. */
export const captions = () => ({
  inputs: fc.uint8Array({ maxLength: 600, size: "max" }),
  check(data) {
    const decoder = new Cea608Decoder();
    for (let i = 0; i + 1 < data.length; i += 2) {
      // Half of the pairs are made commands of the first channel.
      const first = data[i] & 0x80 ? 0x10 | data[i] & 7 : data[i];
      const cue = decoder.push(first << 8 | data[i + 1], BigInt(i));
      ok(!cue || (cue.end > cue.start && !cue.text.includes("undefined")));
    }
    const triplets = new CaptionPacer(NTSC).next(data);
    deepEqual(captionsIn([cdpPacket(triplets, NTSC, 1)]), triplets);
  },
});

export const timecode = () => ({
  inputs: fc.tuple(
    texts(["10:00:00:00", "23:59:59;29", "00:01:00;02"]),
    fc.constantFrom([25], [24000, 1001], [30000, 1001], [60000, 1001], [120], [1, 3], [0]),
    fc.nat(0x24606060),
  ),
  check([text, fraction, bcd]) {
    const rate = new Fraction(...fraction);
    const word = fromWord({ bcd }, rate);
    if (word) equal(toBcd(word), bcd);
    const parsed = Timecode.parse(text, rate);
    equal(must(() => Timecode.parse(`${parsed}`, rate)).count, parsed.count);
  },
});

const PACKETS = [
  cdpPacket(new Uint8Array(60).fill(0xfa), NTSC, 7),
  afdPacket({ code: 9, wide: true }),
  { did: 0x61, sdid: 2, data: Uint8Array.of(0x80, 1, 2) },
  { did: 0x50, sdid: 1, data: new Uint8Array(255) },
];
const contentOf = ({ did, sdid, data }) => ({ did, sdid, data });
const linesAt = (width) =>
  bytes([PACKETS, PACKETS.slice(1, 3)].map((packets) => encodeLine(packets, width)));

export const ancillary = () => ({
  inputs: fc.oneof(linesAt(720), linesAt(1920), bytes(PACKETS.map(({ data }) => data))),
  check(data) {
    for (const width of [720, 1920]) {
      const packets = decodeLine(data, width);
      deepEqual(must(() => decodeLine(encodeLine(packets, width), width)), packets);
    }
    const packets = PACKETS.map((packet) => ({ ...packet, data }));
    for (const packet of packets) equal((captionsIn([packet])?.length ?? 0) % 3, 0);
    ok((readAfd(packets)?.code ?? 0) < 16);
  },
});

/** The virtual card has a reader of its own, in C++. The two must find the same packets. */
export async function blanking(resources) {
  const [mode, width, height, line] = ["ntsc", 720, 486, 14];
  const device = resources.use(await resources.use(new BareRack()).open());
  const output = resources.use(await device.openOutput({ mode }));
  const input = resources.use(await device.openInput({ mode, lines: [line] }));
  const frame = resources.use(new VideoFrame({ width, height, format: "v210" }));
  let count = 0;
  return {
    share: 1 / 20, // each takes a frame's time
    inputs: linesAt(width).map((data) => data.subarray(0, output.rowBytes)),
    async check(data) {
      frame.timecode = new Timecode(++count, NTSC);
      await output.display(frame, { lines: { [line]: data } });
      for await (using capture of input) {
        if (!capture.signal || capture.frame.timecode.count !== count) continue;
        const expected = decodeLine(capture.lines[line], width).filter(({ did }) => did !== 0x61);
        return deepEqual((capture.frame.ancillary ?? []).map(contentOf), expected);
      }
    },
  };
}

export async function ninepin(resources) {
  const rack = resources.use(new BareRack());
  const deck = resources.use(await resources.use(await rack.open()).openDeck({ mode: "ntsc" }));
  const byte = fc.noBias(fc.nat(255));
  // The right count of data, after a command that the deck is likely to know.
  const framed = fc.tuple(
    fc.constantFrom(0x00, 0x20, 0x20, 0x60, 0x40),
    fc.oneof(fc.nat(0x34), fc.constantFrom(0x0c, 0x20, 0x31), byte),
    fc.oneof(fc.array(byte, { maxLength: 4 }), fc.array(byte, { maxLength: 15, size: "max" })),
  ).map(([kind, name, data]) => [kind | data.length, name, ...data]);
  return {
    inputs: fc.tuple(
      fc.oneof(framed, texts(["61 0C 01", "0x24,0x31,00h 00 10 01", "61.20.0f", "2113 40"])),
      fc.oneof(framed.map(([first, ...rest]) => [first ^ 0x10, ...rest]), fc.array(byte)),
    ),
    async check([given, noise]) {
      const command = ninePinCommand(given);
      deepEqual(must(() => ninePinCommand(command.toHex())), command);
      ok(!describeAnswer(command, Uint8Array.from(noise)).includes("undefined)"));
      rack.cards[0].set({ noTape: false });
      const answer = await deck.send(command);
      equal(answer.length, 2 + (answer[0] & 15));
      describeAnswer(command, answer);
    },
  };
}
