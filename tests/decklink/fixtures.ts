/** Small caption files. */

/** "Hello" pops on at frame 15, and off at frame 30. */
export const SCC = `Scenarist_SCC V1.0

00:00:00;04\t9420 9420 94ae 94ae 9476 9476 c8e5 ecec ef80

00:00:00;15\t942f 942f

00:00:01;00\t942c 942c
`;
export const SCC_PAIRS = SCC.match(/\b[\da-f]{4}\b/g);

export const SRT = `1
00:00:01,000 --> 00:00:02,000
<i>Good evening.</i>

2
00:00:03,200 --> 00:00:04,000
Ça va, Señor Müller?
♪ 5 < 6 ♪
`;

/** The pairs of CEA-608's first field that are not padding, in hexadecimal. */
export function pairsIn(triplets) {
  const pairs = [];
  for (let i = 0; i < triplets.length; i += 3) {
    const pair = (triplets[i + 1] << 8 | triplets[i + 2]).toString(16).padStart(4, "0");
    if (triplets[i] === 0xfc && pair !== "8080") pairs.push(pair);
  }
  return pairs;
}
