import { deepEqual, equal, throws } from "node:assert/strict";
import fc from "fast-check";
import {
  afdPacket,
  decodeLine,
  encodeLine,
  packetWords,
  readAfd,
} from "../../broadcast/ancillary.ts";
import { describeAnswer, ninePinCommand } from "../../broadcast/nine-pin.ts";

const packet = fc.record({
  did: fc.nat(255),
  sdid: fc.nat(255),
  data: fc.uint8Array({ maxLength: 255 }),
}, { noNullPrototype: true });
const width = fc.constantFrom(720, 1280, 1920, 2048);

Deno.test("a packet's words have ST 291's flag, parity and checksum", () => {
  // The checksum is 0x161 + 0x102 + 0x003 + 0x18C + 0x194 + 0x120, in nine bits.
  deepEqual(
    packetWords({ did: 0x61, sdid: 0x02, data: Uint8Array.of(0x8c, 0x94, 0x20) }),
    [0x000, 0x3ff, 0x3ff, 0x161, 0x102, 0x203, 0x18c, 0x194, 0x120, 0x2a6],
  );
});

Deno.test("high definition puts packets in luma alone, and standard definition in every sample", () => {
  const firstWord = (width) =>
    new DataView(encodeLine([afdPacket({ code: 8, wide: true })], width).buffer).getUint32(0, true);
  equal(firstWord(1920), 512 | 0 << 10 | 512 << 20);
  equal(firstWord(720), 0 | 0x3ff << 10 | 0x3ff << 20);
});

Deno.test("packets come back from a line", () => {
  fc.assert(fc.property(fc.array(packet, { maxLength: 4 }), width, (packets, width) => {
    deepEqual(decodeLine(encodeLine(packets, width), width), packets);
  }));
});

Deno.test("any one wrong bit loses the packet", () => {
  fc.assert(fc.property(packet, fc.nat(), fc.nat(9), (packet, where, bit) => {
    const line = encodeLine([packet], 720);
    const sample = where % (packet.data.length + 7);
    new Uint32Array(line.buffer)[Math.floor(sample / 3)] ^= 1 << sample % 3 * 10 + bit;
    deepEqual(decodeLine(line, 720), []);
  }));
});

Deno.test("what a line can't carry is refused", () => {
  const of = (length) => ({ did: 0x50, sdid: 1, data: new Uint8Array(length) });
  throws(() => encodeLine([of(256)], 1920), /at most 255 bytes/);
  throws(() => encodeLine(Array(5).fill(of(255)), 1280), /take 1310 words, and a line has 1280/);
  throws(() => encodeLine([{ ...of(1), did: 0x161 }], 1920), /are bytes/);
});

Deno.test("an active format is ST 2016-3's first byte", () => {
  const packet = afdPacket({ code: 0b1010, wide: true });
  deepEqual([packet.did, packet.sdid, ...packet.data], [
    0x41,
    0x05,
    0b01010100,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
  ]);
  deepEqual(readAfd([packet]), { code: 10, wide: true });
});

Deno.test("9-pin commands are read as manuals print them, and answers are explained", () => {
  for (const text of ["61 0C 01", "610c01", "0x61, 0x0C, 0x01", "61h.0Ch.01h"]) {
    deepEqual([...ninePinCommand(text)], [0x61, 0x0c, 1]);
  }
  for (const text of ["", "20", "20 0", "20 0G"]) {
    throws(() => ninePinCommand(text), /is not a 9-pin command/);
  }
  const explain = (command, ...answer) =>
    describeAnswer(ninePinCommand(command), Uint8Array.from(answer));
  equal(
    explain("61 20 12", 0x72, 0x20, 0x81, 0x80),
    "72 20 81 80 (status: play, standby, servo lock)",
  );
  equal(explain("20 7F", 0x11, 0x12, 0x05), "11 12 05 (NAK: undefined command, checksum error)");
  equal(
    explain("61 0C 02", 0x74, 0x06, 0x69, 0x59, 0x59, 0x23),
    "74 06 69 59 59 23 (VITC 23:59:59;29)",
  );
});
