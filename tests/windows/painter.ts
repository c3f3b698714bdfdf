// Direct2D beside Cairo, on the lists that the canvas recorded.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { listOf, replay } from "../graphics/lists.ts";
import { airchainKit, HEIGHT, SCENES, WIDTH } from "../graphics/scenes/mod.ts";
import { drawn } from "../graphics/support.ts";
import { compare } from "./compare.ts";
import { paintedOnWindows, painter } from "./puppet.ts";
import { MORE } from "./scenes.ts";
import { SKIPPED } from "./skipped.ts";

const ALL = { ...SCENES, ...MORE };

const saved = (name) =>
  listOf(drawn(WIDTH, HEIGHT, (ctx) => ALL[name](ctx, airchainKit()))).save(WIDTH, HEIGHT);

/** See `compare`. */
const agrees = ({ mean, stray, flat }) => mean <= 4 && stray <= 4 && flat <= 28;

function moved(bytes, pixels) {
  const other = new Uint8Array(bytes.length);
  const offset = 4 * pixels * (WIDTH + 1);
  other.set(bytes.subarray(0, -offset), offset);
  return other;
}

for (const name of Object.keys(ALL).filter((name) => !SKIPPED[name])) {
  Deno.test(`Direct2D agrees with Cairo: ${name}`, async () => {
    const list = saved(name);
    const [expected, actual] = [replay(list), await paintedOnWindows(list)];
    const score = compare(expected, actual, WIDTH);
    ok(agrees(score), JSON.stringify(score));
    ok(!agrees(compare(expected, moved(actual, 4), WIDTH)), "it would agree if it were moved");
  });
}

Deno.test("each scene that Wine can't draw is replayed without error, and meets its stub", async () => {
  for (const [name, { says }] of Object.entries(SKIPPED)) {
    const list = saved(name);
    const actual = await paintedOnWindows(list);
    if (says) match(painter.log, says, name);
    ok(
      !agrees(compare(replay(list), actual, WIDTH)),
      `"${name}" agrees, so it must not be skipped`,
    );
  }
});

for (const [name, { stub }] of Object.entries(SKIPPED)) {
  Deno.test.ignore(`skipped: ${name}, for Wine's ${stub}`, () => {});
}

Deno.test("sprite batches are asked for, and Wine has none", async () => {
  await paintedOnWindows(saved("sprites one by one"));
  match(painter.log, /235a7496-8351-414c-bcd4-6672ab2d8e00\} not implemented/);
});
Deno.test.ignore("skipped: sprites as one batch, for Wine's lack of ID2D1DeviceContext3", () => {});

Deno.test("patches painted on several threads at once make the same picture", async () => {
  for (const name of ["masks within a clip", "soft shadows", "radial gradients", "alignment"]) {
    const list = saved(name);
    const { mean, stray } = compare(
      await paintedOnWindows(list),
      await paintedOnWindows(list, 3),
      WIDTH,
    );
    ok(mean < 0.02 && stray === 0, `${name} differs by ${mean}`);
  }
});

Deno.test("a lost device costs no frame, and one that stays lost is an error", async () => {
  const list = saved("an image's shadow");
  const expected = await paintedOnWindows(list);
  for (const losses of [1, 2]) {
    await painter.ask("lose", losses);
    deepEqual(await paintedOnWindows(list), expected);
    equal(await painter.ask("lose", 0), 0);
  }
  await painter.ask("lose", 3);
  await rejects(paintedOnWindows(list), /EndDraw failed.*8899000C/);
  deepEqual(await paintedOnWindows(list), expected);
});
