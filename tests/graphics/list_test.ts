/** The display list: its checks, its saved form, and painting only what changed. */
import { deepEqual, equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { Label, SpriteBatch } from "airchain/graphics";
import { withPixels } from "../../ffi/canvas/bitmap.ts";
import { DisplayList } from "../../ffi/canvas/list.ts";
import { Patches } from "../../ffi/canvas/patches.ts";
import { NativeError } from "../../ffi/library.ts";
import { listOf, painted, replay } from "./lists.ts";
import { airchainKit, HEIGHT, SCENES, WIDTH } from "./scenes/mod.ts";
import { difference, drawn, inkOf } from "./support.ts";

const recorded = (name) => listOf(drawn(WIDTH, HEIGHT, (ctx) => SCENES[name](ctx, airchainKit())));

/** The layers' pixels, each copied to its place. They must not overlap. */
function assembled(layers, width = WIDTH, height = HEIGHT) {
  const whole = new Uint8Array(4 * width * height);
  for (const { picture, from, to } of layers) {
    equal(to.x % 2, 0);
    withPixels(picture, (bytes) => {
      for (let y = 0; y < to.height; y++) {
        const [source, target] = [
          4 * ((from.y + y) * picture.shape.width + from.x),
          4 * ((to.y + y) * width + to.x),
        ];
        for (let i = 0; i < 4 * to.width; i++) whole[target + i] += bytes[source + i];
      }
    });
  }
  return whole;
}

Deno.test("every scene replays from its saved list, byte for byte", () => {
  for (const name of Object.keys(SCENES)) {
    const list = recorded(name);
    deepEqual(
      replay(list.save(WIDTH, HEIGHT)),
      painted((picture) => list.paint(picture), WIDTH, HEIGHT),
      name,
    );
  }
});

Deno.test("a saved list that is cut short is refused", () => {
  const file = recorded("alignment").save(WIDTH, HEIGHT);
  for (let length = 0; length < file.length; length += 37) {
    throws(() => replay(file.slice(0, length)), NativeError);
  }
});

Deno.test("one scene after another, the layers hold what painting it whole gives", async () => {
  using patches = new Patches();
  for (const name of Object.keys(SCENES)) {
    const list = recorded(name);
    const layers = await patches.render(list, WIDTH, HEIGHT);
    const { worst } = difference(
      assembled(layers),
      painted((picture) => list.paint(picture), WIDTH, HEIGHT),
      WIDTH,
    );
    ok(worst <= 3, `${name} differs by ${worst}`);
  }
});

Deno.test("only what changed is painted again, and never on a picture that is held", async () => {
  using patches = new Patches();
  const render = (x, colour = "red") =>
    patches.render(
      listOf(drawn(1920, 1080, (ctx) => {
        ctx.fillRect(100, 100, 400, 800);
        ctx.fillStyle = colour;
        ctx.fillRect(x, 850, 20, 20);
      })),
      1920,
      1080,
    );
  await render(200);
  const before = await render(210);
  const held = before.map(({ picture }) => picture.retain());
  const pixels = assembled(before, 1920, 1080);
  const fresh = (await render(220)).filter((layer) => !before.includes(layer));
  deepEqual(fresh.map(({ to }) => to), [{ x: 96, y: 848, width: 416, height: 24 }]);
  const still = await render(220);
  ok((await render(220)).every((layer, i) => layer === still[i]));
  ok((await render(220, "blue")).some((layer) => !still.includes(layer)));
  deepEqual(assembled(before, 1920, 1080), pixels);
  for (const picture of held) picture[Symbol.dispose]();
});

Deno.test("a canvas that changes is painted again wherever it is drawn", async () => {
  using patches = new Patches();
  const source = drawn(10, 10);
  const red = async (colour?) => {
    if (colour) Object.assign(source, { fillStyle: colour }).fillRect(0, 0, 10, 10);
    const list = listOf(drawn(WIDTH, HEIGHT, (ctx) => ctx.drawImage(source.canvas, 0, 0)));
    const layers = await patches.render(list, WIDTH, HEIGHT);
    list.clear();
    return assembled(layers)[2];
  };
  deepEqual([await red("red"), await red(), await red(), await red("blue")], [255, 255, 255, 0]);
});

Deno.test("transparent areas give no layers, even inside an image", async () => {
  using patches = new Patches();
  const corners = drawn(1920, 1080, (ctx) => [0, 1888].forEach((x) => ctx.fillRect(x, 40, 32, 32)));
  const layersOf = (draw) => patches.render(listOf(drawn(1920, 1080, draw)), 1920, 1080);
  const layers = await layersOf((ctx) => ctx.drawImage(corners.canvas, 0, 0));
  equal(layers.reduce((area, { to }) => area + to.width * to.height, 0), 2 * 32 * 32);
  deepEqual(await layersOf((ctx) => ctx.clearRect(5, 5, 1000, 1000)), []);
});

const RUNS = Number(Deno.env.get("AIRCHAIN_FUZZ_RUNS") ?? 400);
const wild = fc.oneof(
  fc.constantFrom(
    0,
    -1,
    1,
    2,
    0.5,
    1e-3,
    1e-9,
    1e-300,
    3e4,
    7e4,
    1e7,
    2 ** 31,
    -1e15,
    1e39,
    1e308,
    NaN,
    Infinity,
  ),
  fc.integer({ min: -50, max: 250 }),
);

Deno.test("a list with any numbers changed is painted or refused", () => {
  const files = Object.keys(SCENES).filter((name) => !name.startsWith("composite")).map((name) => {
    const list = recorded(name);
    return { file: list.save(WIDTH, HEIGHT), count: list.length };
  });
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.nat(files.length - 1),
      fc.array(fc.tuple(fc.nat(), wild), { minLength: 1, maxLength: 3 }),
      (index, changes) => {
        const [file, { count }] = [files[index].file.slice(), files[index]];
        for (const [at, value] of changes) {
          new DataView(file.buffer).setFloat64(
            file.length - 8 * (1 + at % count),
            value,
            true,
          );
        }
        try {
          outcomes.add(replay(file).length);
        } catch (error) {
          ok(error instanceof NativeError && /display list/.test(error.message), error.message);
          outcomes.add("refused");
        }
      },
    ),
    { seed: 1, numRuns: 3 * RUNS },
  );
  equal(outcomes.size, 2);
  const list = new DisplayList();
  list.add(2, -1, 0);
  throws(() => list.compile(), /ends in the middle/);
});

Deno.test("no numbers from a script crash the painter, or spoil what is drawn next", () => {
  const { tile } = airchainKit();
  const methods = [
    ...[
      "moveTo",
      "lineTo",
      "bezierCurveTo",
      "arc",
      "arcTo",
      "ellipse",
      "roundRect",
      "pie",
      "rotate",
      "scale",
      "translate",
    ],
    ...["transform", "fillRect", "strokeRect", "clearRect", "isPointInStroke"],
  ].map((name) => (ctx, n) => ctx[name](...n));
  const properties = ["lineWidth", "miterLimit", "lineDashOffset", "shadowBlur", "shadowOffsetX"]
    .map((name) => (ctx, n) => ctx[name] = Math.abs(n[0]) < Infinity ? Math.abs(n[0]) || 1 : 1);
  const others = [
    (ctx) => ctx.fill(),
    (ctx) => ctx.stroke(),
    (ctx) => ctx.clip(),
    (ctx) => Object.assign(ctx, { shadowColor: "red", lineCap: "round", lineJoin: "round" }),
    (ctx, n) => ctx.setLineDash(n.slice(0, 2).map(Math.abs).filter(Number.isFinite)),
    (ctx, n) => ctx.font = `${Math.abs(n[0]) < Infinity ? Math.abs(n[0]) : 1}px Inter`,
    (ctx, n) => ctx.fillText("a\0\ud800🍎", n[0], n[1]),
    (ctx, n) => ctx.strokeText("ab", n[0], n[1], n[2]),
    (ctx, n) => ctx.drawImage(tile, ...n),
    (ctx, n) => ctx.drawImage(tile, ...n.slice(0, 4)),
    (ctx, n) => ctx.mask(tile, ...n.slice(0, 4)),
    (ctx, n) =>
      (ctx.fillStyle = ctx.strokeStyle = ctx.createRadialGradient(...n)).addColorStop(0, "red"),
    (ctx, n) =>
      (ctx.fillStyle = ctx.createPattern(tile, "repeat-x")).setTransform({
        a: n[0],
        b: n[1],
        e: n[2],
      }),
    (ctx, n) =>
      new Label("a \\ub c", { width: n[0], height: n[1], shrink: true, ellipsis: "end" }).draw(
        ctx,
        n[2],
        n[3],
      ),
    (ctx, [x, y, width, height, rotation]) => {
      const batch = new SpriteBatch(tile);
      batch.add([{ x, y }, { x, y, width, height, rotation }]);
      batch.draw(ctx);
    },
  ];
  const steps = [...methods, ...properties, ...others, ...others];
  const step = fc.tuple(fc.nat(steps.length - 1), fc.array(wild, { minLength: 8, maxLength: 8 }));
  fc.assert(
    fc.property(fc.array(step, { minLength: 4, maxLength: 14 }), (script) => {
      const ctx = drawn(64, 48, (ctx) => ctx.save());
      for (const [index, numbers] of script) {
        try {
          steps[index](ctx, numbers);
        } catch (error) {
          equal(error.code, "usage", error.stack);
        }
      }
      ctx.restore();
      ctx.fillRect(0, 0, 64, 48);
      equal(inkOf(ctx).mass, 64 * 48);
    }),
    { seed: 1, numRuns: RUNS },
  );
});

Deno.test("a pattern that the painter can't place doesn't stop the next shape", () => {
  const ctx = drawn(64, 48);
  ctx.fillStyle = ctx.createPattern(airchainKit().tile, "repeat-x");
  ctx.fillStyle.setTransform({ a: 70000, b: 2 ** 31, e: -5 });
  ctx.arc(0, 0, 70000, 0, 4);
  ctx.fill();
  ctx.fillStyle = "red";
  ctx.fillRect(0, 0, 64, 48);
  equal(inkOf(ctx).mass, 64 * 48);
});
