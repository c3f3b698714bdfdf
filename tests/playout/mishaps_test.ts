// What goes wrong round a channel that is on air.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { delay } from "../../core/condition.ts";
import { Playlist } from "airchain/playout";
import { from, watchedChannel } from "../support/channels.ts";
import { makeNumbered, numberOf } from "../support/numbered.ts";
import { messages, test } from "../support/pipelines.ts";
import { eventually, scratch } from "../support/programs.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const numbered = await makeNumbered(files("numbered.mkv"), { rate: [50], frames: 100 });
const frame = (number) => number / 50;
const part = (first, length, more) => ({
  source: numbered,
  title: `from ${first}`,
  in: frame(first),
  duration: frame(length),
  ...more,
});

function listAt(time, items, options, look) {
  const watched = watchedChannel({ startTime: new Date(`2027-01-01T${time}Z`) }, look);
  const list = new Playlist(items, { timeZone: "UTC", ...options });
  const layer = watched.channel.layer(1);
  layer.play(list, { end: "close" });
  return { ...watched, list, layer };
}

/** A server that takes requests and never answers them. */
function silentServer() {
  const release = Promise.withResolvers();
  const requests = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    requests.push(request.url);
    await release.promise;
    return new Response(null, { status: 404 });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/clip.mp4`,
    requests,
    [Symbol.asyncDispose]: () => (release.resolve(), server.shutdown()),
  };
}

test("a loop of items that are shorter than a frame shows a frame of each", async () => {
  const { channel, seen } = listAt("12:00", [part(10, 0.1), part(20, 0.1)], { loop: true });
  await channel.run({ duration: frame(5) });
  deepEqual(seen, [10, 20, 10, 20, 10]);
});

test("a clip of fewer pictures than its decoder holds back plays them all", async () => {
  const clips = await Promise.all(
    ["mkv", "mp4", "flv"].map((type) =>
      makeNumbered(files(`two.${type}`), { rate: [50], frames: 2, options: ["-an"] })
    ),
  );
  const { channel, seen, warnings } = listAt("12:00", clips);
  await channel.run();
  deepEqual([seen, warnings], [[0, 1, 0, 1, 0, 1], []]);
});

test("a date that has passed cuts nothing when a loop comes round, after a restart too", async () => {
  const items = [part(10, 3), part(20, 2, { start: "2027-01-01T12:00:00.060" }), part(30, 2)];
  const round = [10, 11, 12, 20, 21, 30, 31];
  // An hour is two frames more than a whole number of rounds.
  for (const [time, first] of [["12:00:00", 0], ["12:00:00.100", 5], ["13:00:00", 2]]) {
    const { channel, seen, warnings } = listAt(time, items, { loop: true });
    await channel.run({ duration: frame(14) });
    deepEqual([seen, warnings], [from(first, 14).map((i) => round[i % 7]), []], time);
  }
});

test("an edit that adds a start in the past leaves the item on air alone", async () => {
  const { channel, seen, list, layer } = listAt("12:00", [part(10, 8), part(50, 1)]);
  layer.hide(false, { at: frame(2) }).then(() =>
    list.replace([part(10, 8), part(30, 2, { start: "11:00" })])
  );
  await channel.run();
  deepEqual(seen, [...from(10, 8), 30, 31]);
});

test("a fixed start ends a pause, on its frame", async () => {
  const { channel, layer, seen, aired } = listAt("12:00", [
    part(10, 50, { start: "12:00" }),
    part(90, 2, { start: "12:00:00.100" }),
  ]);
  layer.pause({ at: frame(2) });
  await channel.run({ duration: frame(20) });
  deepEqual([seen, aired()], [[10, 11, 11, 11, 11, 90, 91], ["from 10 cut 2", "from 90 played 2"]]);
});

test("an item that is over by the time its list lands is logged as cut, and the list goes on", async () => {
  const start = "12:00:00.100";
  for (const missed of [part(90, 10, { start }), part(90, 0, { start, duration: undefined })]) {
    const { channel, aired, warnings } = watchedChannel(
      { startTime: new Date("2027-01-01T12:00Z") },
      () => {},
    );
    const items = [part(10, 50, { start: "12:00" }), missed, part(30, 2)];
    channel.layer(1).play(new Playlist(items, { timeZone: "UTC" }), {
      at: frame(60),
      end: "close",
    });
    await channel.run();
    deepEqual([aired(), warnings], [["from 90 cut 0", "from 30 played 2"], []]);
  }
});

test("next on a daily loop's last item waits for tomorrow, unless that is near", async () => {
  const cases = [["12:00", undefined, "Slate filler 3"], ["11:30", "11:30", "from 10 cut 3"]];
  for (const [time, start, then] of cases) {
    const items = [part(10, 4, { start: "12:00" }), part(20, 50, { start })];
    const { channel, layer, aired } = listAt(time, items, { loop: true }, () => {});
    layer.next({ at: frame(6) });
    await channel.run({ duration: frame(9) });
    equal(aired().at(-1), then);
  }
});

test("a list that has ended plays what an edit adds, and a new list from its top", async () => {
  const { channel, seen } = watchedChannel();
  const [list, layer] = [new Playlist([part(10, 2), part(20, 1)]), channel.layer(1)];
  const edits = [[part(10, 2), part(20, 1), part(30, 2)], [part(40, 1), part(50, 1), part(60, 1)]];
  layer.play(list);
  const running = channel.run();
  for (const [i, last] of [20, 31, 60].entries()) {
    await eventually(() => seen.at(-1) === last && layer.status.state === "ended", "the end");
    if (edits[i]) list.replace(edits[i]);
  }
  channel.end();
  await running;
  deepEqual(seen.filter((it, i) => it !== seen[i - 1]), [10, 11, 20, 30, 31, 40, 50, 60]);
});

test("a new list that is saved while a daily loop waits for tomorrow starts at its top", async () => {
  const { channel, list, layer, seen } = listAt("23:59:59.800", [
    part(10, 1, { start: "23:59:59.800" }),
    part(20, 1),
  ], { loop: true });
  layer.hide(false, { at: frame(4) }).then(() =>
    list.replace([part(50, 2, { start: "00:00:00" }), part(60, 2), part(70, 2)])
  );
  await channel.run({ duration: frame(16) });
  const slate = seen[2];
  deepEqual(seen, [10, 20, ...Array(8).fill(slate), 50, 51, 60, 61, 70, 71]);
});

test("an edit elsewhere leaves the next item open", async () => {
  await Deno.copyFile(numbered, files("once.mkv"));
  const next = part(40, 2, { source: files("once.mkv") });
  const { channel, seen, list } = listAt("12:00", [part(10, 20), next], {}, async (frame) => {
    const number = await numberOf(frame);
    if (number === 12) {
      const isOpen = ({ name }) =>
        Deno.realPath(`/proc/self/fd/${name}`).then((path) => path.endsWith("/once.mkv"), () => {});
      await eventually(
        async () =>
          (await Promise.all([...Deno.readDirSync("/proc/self/fd")].map(isOpen))).includes(true),
        "the item to be cued",
      );
      await Deno.remove(next.source);
      list.replace([part(10, 20), { ...next }, part(60, 1)]);
    }
    return number;
  });
  await channel.run();
  deepEqual(seen, [...from(10, 20), 40, 41, 60]);
});

test("filler stands in while an item's server doesn't answer", async () => {
  await using server = silentServer();
  const { channel, seen, aired } = watchedChannel(
    { fast: false, mode: "pal-widescreen" },
    () => {},
  );
  channel.layer(1).play(new Playlist([part(10, 2), server.url], { filler: numbered }));
  await channel.run({ duration: 0.8 });
  equal(seen.length, 20);
  match(aired()[1], /^numbered.mkv filler \d+$/);
});

test("a slow second item is opened before a short first one goes on air", async () => {
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async () => {
    await delay(600);
    return new Response(await Deno.readFile(numbered));
  });
  const { channel, aired } = watchedChannel({ fast: false, mode: "pal-widescreen" }, () => {});
  const slow = { source: `http://127.0.0.1:${server.addr.port}/slow.mkv`, duration: 0.08 };
  channel.layer(1).play(new Playlist([part(10, 2), slow]), { end: "close" });
  await channel.run();
  deepEqual(aired(), ["from 10 played 1", "slow.mkv played 2"]);
});

test("a channel that is ended while its first item opens doesn't wait for it", async () => {
  await using server = silentServer();
  const { channel } = watchedChannel();
  channel.layer(1).play(new Playlist([server.url]));
  let ended = false;
  const running = channel.run().then(() => ended = true);
  await eventually(() => server.requests.length > 0, "the request");
  channel.end();
  // Half of the time after which the item would have been given up.
  for (let i = 0; i < 100 && !ended; i++) await delay(50);
  ok(ended);
  await running;
});

test("a drawing that is slow with every frame is held, and doesn't set the channel's pace", async () => {
  const { channel, seen } = watchedChannel({ fast: false }, () => {});
  let calls = 0;
  channel.layer(1).play(async () => {
    calls++;
    await delay(45);
  });
  await channel.run({ duration: frame(30) });
  equal(seen.length, 30);
  ok(calls < 25, `${calls} calls`);
});

test("as-run lines that can't be written are written with the next", async () => {
  await Deno.mkdir(files("logs"));
  const steps = {
    10: () => Deno.remove(files("logs"), { recursive: true }),
    30: async () => {
      await eventually(() => warnings.length > 0, "the complaint");
      await Deno.mkdir(files("logs"));
    },
  };
  const { channel } = watchedChannel({ asRun: files("logs/log.csv") }, async (frame) => {
    await steps[await numberOf(frame)]?.();
  });
  const warnings = messages(channel, "warning");
  channel.layer(1).play(new Playlist([part(10, 8), part(30, 8)]), { end: "close" });
  await channel.run();
  const lines = (await Deno.readTextFile(files("logs/log.csv"))).trim().split("\n");
  deepEqual(lines.map((line) => line.split(",")[4]), ["title", "from 10", "from 30"]);
  match(warnings[0].text, /can't write/);
});

test("a looping list with a time of day waits for the next day when it is over", async () => {
  const items = [part(10, 2, { start: "00:00:00.040" }), part(20, 1)];
  const { channel, aired, log } = listAt("23:59:59.960", items, { loop: true }, () => {});
  await channel.run({ duration: frame(10) });
  deepEqual(aired(), ["Slate filler 4", "from 10 played 2", "from 20 played 1", "Slate filler 3"]);
  equal(log[1].entry.start, "2027-01-02T00:00:00.040+00:00");
});

test("a list of one item loops, and one in which all fail stays on the slate", async () => {
  const one = listAt("12:00", [part(10, 2)], { loop: true });
  await one.channel.run({ duration: frame(7) });
  deepEqual(one.seen, [10, 11, 10, 11, 10, 11, 10]);
  const none = listAt("12:00", [{ source: files("gone.mp4"), duration: frame(2) }], { loop: true });
  await none.channel.run({ duration: frame(4) });
  const round = ["gone.mp4 failed 0", "Slate filler 2"];
  deepEqual(none.aired(), [...round, ...round]);
});
