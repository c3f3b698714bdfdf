// Loading the DLLs, and the pixel kernels in them.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { compose } from "../../ffi/compose.ts";
import { PictureStruct } from "../../ffi/generated/picture.ts";
import { WINDOWS_LOAD_FLAGS } from "../../ffi/library.ts";
import { detach, Picture } from "../../ffi/picture.ts";
import { pixels } from "../../ffi/pixels.ts";
import { DLLS, file, Puppet } from "./puppet.ts";

const HEADERS = {
  card: ["virtual_card"],
  canvas: ["canvas"],
  pixels: ["pixels"],
  decklink: ["decklink", "decklink_deck", "decklink_input", "decklink_output"],
};

Deno.test("each DLL loads with its dependencies, and has every function of its bindings", async () => {
  await using puppet = await Puppet.with([]);
  await rejects(
    puppet.ask("load", DLLS.card, 0),
    /8007007E/,
    "it would load as Deno alone loads it",
  );
  for (const [dll, headers] of Object.entries(HEADERS)) {
    for (const header of headers) {
      const { symbols } = await import(`../../ffi/generated/${header}.ts`);
      const names = Object.values(symbols).map(({ name }) => name);
      deepEqual(await puppet.ask("load", DLLS[dll], WINDOWS_LOAD_FLAGS, ...names, "ac_none"), [
        "ac_none",
      ]);
    }
  }
});

/** A picture of noise, and a file of it for the program. */
function noise(name, shape) {
  const picture = Picture.allocate(shape);
  const planes = picture.view();
  let seed = name.length;
  const bytes = planes[0].data;
  bytes.forEach((_, i) => bytes[i] = (seed = seed * 48271 % 2147483647) >> 8);
  const head = PictureStruct.encode({ ...picture.describe(), planes: [] });
  const whole = new Uint8Array(head.length + bytes.length);
  whole.set(head);
  whole.set(bytes, head.length);
  detach(planes);
  return { picture, write: () => file(name, whole) };
}

Deno.test("Windows has the same sets of kernels, and each composes as Linux does, bit for bit", async () => {
  await using puppet = await Puppet.with([DLLS.pixels]);
  const here = [];
  while (pixels().kernelsName(here.length)) here.push(pixels().kernelsName(here.length));
  deepEqual(await puppet.ask("kernels"), here);
  ok(here.length > 1);
  const layers = [
    noise("vidéo", { format: "UYVY", width: 720, height: 576, matrix: "bt601" }),
    noise("graphic", { format: "BGRA", width: 333, height: 211 }),
  ];
  for (const format of ["v210", "UYVY", "BGRA"]) {
    const target = noise("target", { format, width: 1248, height: 702 });
    await compose(target.picture, layers);
    const planes = target.picture.view();
    for (const [index, name] of here.entries()) {
      await puppet.ask("compose", index, target.write(), ...layers.map((layer) => layer.write()));
      const actual = file("target").read();
      equal(planes[0].data.findIndex((byte, i) => byte !== actual[i]), -1, `${name} to ${format}`);
    }
    detach(planes);
    target.picture[Symbol.dispose]();
  }
  for (const { picture } of layers) picture[Symbol.dispose]();
});
