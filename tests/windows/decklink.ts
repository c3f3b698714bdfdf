// The shim and the virtual card, through COM.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { AC_ERROR_BUSY, AC_ERROR_NOT_FOUND } from "../../ffi/generated/base.ts";
import * as c from "../../ffi/generated/virtual_card.ts";
import { DLLS, file, Puppet } from "./puppet.ts";

const INSTALLED = "";
const UNKNOWN = "00000000-0000-0000-C000-000000000046";
const ITERATOR = "BA6C6F44-6DA5-4DCE-94AA-EE2D1372A676";
const CLASSES = [
  ITERATOR,
  "263CA19F-ED09-482E-9F9D-84005783A237",
  "22FBFC33-8D07-495C-A5BF-DAB5EA9B82DB",
  "89BA47BD-1FE2-4D76-9BFE-DE85049C4987",
  "7DBBBB11-5B7B-467D-AEA4-CEA468FD368C",
  "6F47097E-B390-4650-BCB6-C4D52FAA1643",
  "F891AD29-D0C2-46E9-A926-4E2D0DD8CFAD",
];
const [S_OK, E_NOINTERFACE, E_NOTIMPL] = ["00000000", "80004002", "80004001"];
const [NOT_REGISTERED, ALREADY_EXISTS] = ["80040154", "800700B7"];

const ownRack = () => ({ AIRCHAIN_VIRTUAL_RACK: crypto.randomUUID().slice(0, 8) });
const range = (length) => Array.from({ length }, (_, i) => i);

/** Puts the card in the registry of the tests' own Wine prefix, or else leaves that empty. */
async function registry(registered) {
  const puppet = await Puppet.with([DLLS.card]);
  for (const id of CLASSES) await puppet.ask("usurp", id, "");
  if (registered) equal(await puppet.ask("server", "DllRegisterServer"), S_OK);
  return puppet;
}

/** What the program plays: 29.97 has 1602, 1601, 1602, 1601 and 1602 samples a frame. */
function checkFrames(frames, count) {
  equal(frames.length, count);
  let sample = 0;
  frames.forEach(({ sound, ...frame }, number) => {
    deepEqual(frame, {
      width: 720,
      height: 486,
      luma: 256 + number,
      flat: 1,
      timecodes: [{ bcd: 0x10203000 + number, flags: 1, user: 0xdeadbeef }],
      packets: [[0x50, 0x07, 12, number, 0x80, 0xff]],
    });
    const length = 1602 - number % 5 % 2;
    deepEqual(sound, range(length).flatMap((i) => [sample + i, 0 - (sample + i)]));
    sample += length;
  });
}

Deno.test("CoCreateInstance finds the card, with Windows' strings, flags and results", async () => {
  await using _registered = await registry(true);
  await using puppet = await Puppet.with([], ownRack());
  for (const id of CLASSES) deepEqual(await puppet.ask("create", id, UNKNOWN), [S_OK, 0]);
  deepEqual(await puppet.ask("create", ITERATOR, CLASSES[1]), [E_NOINTERFACE, 0]);
  const devices = await puppet.ask("enumerate");
  equal(new Set(devices.map(({ name }) => name)).size, 4);
  for (const { name, ...rest } of devices) {
    match(name, /^[ -~]*Virtual[ -~]*$/i);
    deepEqual(rest, { stranger: E_NOINTERFACE, keys: 1, beyond: -1, unknownFlag: E_NOTIMPL });
  }
});

for (const [driver, legacy] of [["15.3", 0], ["15.2", 0], ["14.2", 1]]) {
  Deno.test(`video, sound and packets reach the wire on driver ${driver}, and all is released`, async () => {
    await using _registered = await registry(true);
    const env = { ...ownRack(), AIRCHAIN_VIRTUAL_DRIVER: driver };
    await using puppet = await Puppet.with([DLLS.decklink, DLLS.card], env);
    await puppet.ask("hold");
    for (const how of ["schedule", "player"]) {
      const played = await puppet.ask("play", INSTALLED, 7, how);
      equal(played.legacy, legacy);
      checkFrames(played.wire, 7);
      deepEqual(played.times, range(7).map((i) => range(legacy ? 1 : 2).fill(1001 * i)));
      if (how === "schedule") deepEqual(played.completions, range(7).map((tag) => [tag, 0]));
      ok(played.objects > 0);
      equal(await puppet.ask("setting", 0, c.AC_VIRTUAL_OBJECTS), 0);
    }
  });
}

Deno.test("the installed driver never falls back to the card, which plays unregistered", async () => {
  await using _empty = await registry(false);
  await using puppet = await Puppet.with([DLLS.decklink, DLLS.card], ownRack());
  const missing = (library, message) =>
    rejects(puppet.ask("play", library, 1, "schedule"), { code: AC_ERROR_NOT_FOUND, message });
  await missing(INSTALLED, /no DeckLink driver.*80040154/);
  await missing(file("none.dll"), /Régie 放送 📡\\none\.dll: .*8007007E/);
  await missing(DLLS.pixels, /is not a COM server/);
  checkFrames((await puppet.ask("play", DLLS.card, 3, "schedule")).wire, 3);
});

Deno.test("the card neither replaces nor removes another driver's registration", async () => {
  await using puppet = await registry(true);
  await puppet.ask("usurp", CLASSES[1], "C:\\Blackmagic\\DeckLinkAPI64.dll");
  equal(await puppet.ask("server", "DllUnregisterServer"), S_OK);
  deepEqual(await puppet.ask("create", ITERATOR, UNKNOWN), [NOT_REGISTERED, 0]);
  equal(await puppet.ask("server", "DllRegisterServer"), ALREADY_EXISTS);
});

Deno.test("a cable carries frames to an input, in both generations", async () => {
  for (const driver of ["15.3", "14.2"]) {
    const env = { ...ownRack(), AIRCHAIN_VIRTUAL_DRIVER: driver };
    await using output = await Puppet.with([DLLS.decklink, DLLS.card], env);
    await using input = await Puppet.with([DLLS.decklink, DLLS.card], env);
    await input.ask("hold");
    await input.ask("listen", DLLS.card);
    await rejects(output.ask("listen", DLLS.card), { code: AC_ERROR_BUSY });
    const [frames] = await Promise.all([
      input.ask("capture", 8),
      output.ask("play", DLLS.card, 9, "schedule"),
    ]);
    checkFrames(frames, 8);
    equal(await input.ask("setting", 0, c.AC_VIRTUAL_OBJECTS), 0);
  }
});

Deno.test("a rack's faults outlast its programs, and a killed one frees its device", async () => {
  const env = ownRack();
  const start = () => Puppet.with([DLLS.decklink, DLLS.card], env);
  {
    await using first = await start();
    await first.ask("setting", 2, c.AC_VIRTUAL_CLOCK_ERROR, 125);
  }
  await using second = await start();
  equal(await second.ask("setting", 2, c.AC_VIRTUAL_CLOCK_ERROR), 125);
  await second.ask("setting", 2, c.AC_VIRTUAL_CLOCK_ERROR, 0);
  equal(await second.ask("setting", 2, c.AC_VIRTUAL_CLOCK_ERROR), 0);
  await using third = await start();
  await third.ask("listen", DLLS.card);
  await rejects(second.ask("listen", DLLS.card), { code: AC_ERROR_BUSY });
  await third.kill();
  await second.ask("listen", DLLS.card);
  await second.ask("capture", 0);
});
