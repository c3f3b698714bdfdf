// Small things that tests of pipelines share.
import { equal, ok } from "node:assert/strict";
import { undisposedCount } from "airchain/testing";

/** A test after which nothing native may be left undisposed. */
export function test(name, body) {
  Deno.test(name, async (context) => {
    const before = undisposedCount();
    await body(context);
    equal(undisposedCount() - before, 0, "native objects were left undisposed");
  });
}

/** What `look` makes of each buffer. The buffers are disposed. */
export async function collect(buffers, look = (buffer) => buffer.time) {
  const seen = [];
  for await (using buffer of buffers) seen.push(await look(buffer));
  return seen;
}

/** A list that fills with a pipeline's messages of one type. */
export function messages(pipeline, type) {
  const list = [];
  pipeline.bus.listen((message) => message.type === type && list.push(message));
  return list;
}

export const count = (length, make = (index) => index) =>
  Array.from({ length }, (_, index) => make(index));

export const turn = () => new Promise((resolve) => setTimeout(resolve));

export function near(actual, expected, tolerance, what = "") {
  ok(
    Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not ${expected} ± ${tolerance}`,
  );
}

/** The 10-bit Y', Cb and Cr at a pixel of a frame. */
export async function yuvAt(frame, x, y) {
  using planar = frame.derive({ caps: frame.caps.with({ format: "I422_10LE" }) });
  return (await planar.read()).map(({ data, stride }, plane) =>
    new DataView(data.buffer).getUint16(y * stride + 2 * (plane ? x >> 1 : x), true)
  );
}
