import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { decklinkOutput } from "airchain";
import { Channel, Playlist } from "airchain/playout";
import { from, times, watchedChannel } from "../support/channels.ts";
import { beepsIn, makeNumbered, numberOf, readNumbers, readSound } from "../support/numbered.ts";
import { count, messages, near, test, yuvAt } from "../support/pipelines.ts";
import { eventually, ffmpeg, ownRack, scratch, words } from "../support/programs.ts";

Deno.env.set("AIRCHAIN_VIRTUAL_RACK", ownRack().AIRCHAIN_VIRTUAL_RACK);
const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const numbered = await makeNumbered(files("numbered.mkv"), { rate: [50], frames: 200 });
const frame = (number) => number / 50;
const part = (first, length, more) => ({
  source: numbered,
  title: `from ${first}`,
  in: frame(first),
  duration: frame(length),
  ...more,
});

test("a list of every rate, size and sample rate records frame for frame, in sync", async () => {
  const pcm = words`-c:a pcm_s16le -c:v mpeg2video -q:v 2`;
  // Each lasts a whole number of the channel's frames, to within half of one.
  const items = [
    {
      name: "film.mp4",
      rate: [24000, 1001],
      frames: 24,
      sampleRate: 44100,
      options: words`-s 1920x1080 -preset ultrafast`,
    },
    {
      name: "pal.mov",
      rate: [25],
      frames: 20,
      options: [...pcm, ...words`-s 720x576 -aspect 16:9`],
    },
    {
      name: "ntsc.mov",
      rate: [60000, 1001],
      frames: 60,
      options: [
        ...pcm,
        ...words`-vf scale=720:480,interlace=bff:0 -flags +ilme+ildct -top 0 -aspect 16:9`,
      ],
    },
    {
      name: "sport.mkv",
      rate: [50],
      frames: 40,
      sampleRate: 44100,
      options: words`-s 1280x720 -preset ultrafast -c:a flac`,
    },
  ];
  const [numbers, beeps] = [[], []];
  for (const { name, ...clip } of items) {
    await makeNumbered(files(name), clip);
    const rate = clip.rate[0] / (clip.rate[1] ?? 1);
    for (let beep = 5; beep < clip.frames; beep += 10) {
      beeps.push(numbers.length / 50 + beep / rate);
    }
    // The pictures that are due as each of the channel's frames begins and as it ends.
    const due = (i) => [Math.floor(i / 50 * rate), Math.ceil((i + 1) / 50 * rate - 1e-9) - 1];
    numbers.push(...count(Math.round(clip.frames / rate * 50), due));
  }
  const channel = new Channel({ mode: "720p50", fast: true });
  const warnings = messages(channel, "warning");
  const air = channel.addOutput(
    decklinkOutput({ device: "virtual:0", mode: "720p50", fast: true, record: files("wire.mov") }),
  );
  channel.layer(1).play(new Playlist(items.map(({ name }) => files(name))), { end: "close" });
  await channel.run();
  deepEqual([warnings, air.stats.frames, air.stats.repeated], [[], 180, 0]);
  const shown = await readNumbers(files("wire.mov"));
  equal(shown.length, numbers.length);
  numbers.forEach(([first, last], i) =>
    ok(shown[i] >= first && shown[i] <= last, `frame ${i}: ${shown[i]}`)
  );
  const heard = beepsIn(await readSound(files("wire.mov")));
  equal(heard.length, beeps.length);
  beeps.forEach((time, i) => near(heard[i], time, 0.001, `beep ${i}`));
  await Deno.remove(files("wire.mov"));
});

test("at 29.97, sound stays in step through items of any length", async () => {
  const ntsc = await makeNumbered(files("2997.mov"), {
    rate: [30000, 1001],
    frames: 8,
    options: words`-c:a pcm_s16le`,
  });
  const { channel, seen, sound } = watchedChannel({ mode: "1080p2997" }, () => {});
  channel.layer(1).play(new Playlist(times(ntsc, 12)), { end: "close" });
  await channel.run();
  deepEqual([seen.length, sound.length], [96, Math.round(96 * 1601.6)]);
  const heard = beepsIn(sound);
  equal(heard.length, 12);
  heard.forEach((time, i) => near(time, (8 * i + 5) * 1001 / 30000, 0.0002));
});

test("in and out points, a still and a loop follow each other with no gap", async () => {
  await ffmpeg`-i ${numbered} -vf select=eq(n\\,77) -frames:v 1 ${files("still.png")}`;
  const { channel, seen, aired } = watchedChannel();
  const list = new Playlist(
    [part(10, 3), { source: numbered, in: frame(198) }, files("still.png"), {
      source: numbered,
      in: frame(50),
      out: frame(51),
    }],
    { loop: true, stillDuration: frame(4) },
  );
  channel.layer(1).play(list);
  await channel.run({ duration: frame(22) });
  const round = [10, 11, 12, 198, 199, ...times(77, 4), 50];
  deepEqual(seen, [...round, ...round, 10, 11]);
  deepEqual(aired().slice(4), [
    "from 10 played 3",
    "numbered.mkv played 2",
    "still.png played 4",
    "numbered.mkv played 1",
    "from 10 cut 2",
  ]);
});

test("a tone that is cut into items plays on without a click", async () => {
  await ffmpeg`-f lavfi -i aevalsrc=0.5*cos(2*PI*175*t):s=44100:d=0.2 ${files("tone.flac")}`;
  const { channel, sound } = watchedChannel({}, () => {});
  const items = [0, 3, 1, 6].map((first) => ({
    source: files("tone.flac"),
    in: frame(first),
    duration: frame(3),
  }));
  channel.layer(1).play(new Playlist(items), { end: "close" });
  await channel.run();
  const steps = sound.slice(1).map((sample, i) => Math.abs(sample - sound[i])).slice(100);
  equal(sound.length, 12 * 960);
  ok(Math.max(...steps) < 0.04, `a step of ${Math.max(...steps)}`);
});

test("a lower third that is cued on an item shows for its time, in the item's own", async () => {
  await ffmpeg`-f lavfi -i color=black:s=160x90:r=50:d=4 ${files("black.mp4")}`;
  const look = async (frame) => (await yuvAt(frame, 110, 590))[0] !== 64;
  const { channel, seen } = watchedChannel({}, look);
  const graphics = [{ title: "A title", at: 0.2, duration: 1 }];
  const source = files("black.mp4");
  channel.layer(1).play(
    new Playlist([{ source, duration: 0.4 }, { source, in: 1, duration: 2, graphics }]),
    { end: "close" },
  );
  await channel.run();
  deepEqual([seen.length, seen.slice(0, 30).includes(true), seen[70], seen[119]], [
    120,
    false,
    true,
    false,
  ]);
});

test("a missing or broken item gives filler for its length, and then the list goes on", async () => {
  await Deno.writeFile(files("broken.mp4"), new Uint8Array(5000).fill(7));
  const filler = await makeNumbered(files("filler.mkv"), { rate: [50], frames: 4 });
  const { channel, seen, aired, warnings } = watchedChannel();
  const bad = (name, length) => ({ source: files(name), duration: frame(length) });
  const items = [
    part(10, 2),
    bad("gone.mp4", 3),
    part(20, 1),
    bad("broken.mp4", 3),
    part(900, 1),
    part(30, 1),
  ];
  channel.layer(1).play(new Playlist(items, { filler }), { end: "close" });
  await channel.run();
  deepEqual(seen, [10, 11, 0, 1, 2, 20, 3, 0, 1, 2, 30]);
  deepEqual(aired().slice(0, 4), [
    "from 10 played 2",
    "gone.mp4 failed 0",
    "filler.mkv filler 3",
    "from 20 played 1",
  ]);
  equal(warnings.length, 3);
  [/gone\.mp4.*no such file/, /broken\.mp4/, /nothing that can be played from 18 s/].forEach((
    cause,
    i,
  ) => match(warnings[i].text, cause));
});

test("without filler, or with broken filler, a slate covers a hole and black never airs", async () => {
  for (const filler of [undefined, files("gone.mp4")]) {
    const { channel, seen, aired } = watchedChannel({}, (frame) => yuvAt(frame, 20, 20));
    channel.layer(1).play(
      new Playlist([{ source: files("gone.mov"), duration: frame(3) }], { filler }),
      { end: "close" },
    );
    await channel.run();
    deepEqual(seen.map(([y, cb]) => y > 200 && cb > 600), times(true, 3));
    equal(aired().at(-1), "Slate filler 3");
  }
});

/** Plays `length` frames of a list in Paris, from a moment of the wall clock. */
async function rehearse(startTime, items, length, options) {
  const watched = watchedChannel({ startTime: new Date(startTime) });
  const filler = await makeNumbered(files("ones.mkv"), {
    rate: [50],
    frames: 2,
    options: words`-vf trim=start_frame=1,setpts=0 -an`,
  });
  watched.channel.layer(1).play(
    new Playlist(items, { timeZone: "Europe/Paris", filler, ...options }),
    { end: "close" },
  );
  await watched.channel.run({ duration: frame(length) });
  return { ...watched, starts: watched.log.map(({ entry }) => entry.start) };
}

test("a fixed start cuts what is playing or waits in filler, across midnight", async () => {
  const { seen, aired, starts } = await rehearse("2026-12-31T23:59:59.900+01:00", [
    part(10, 100, { start: "23:59:59.940" }),
    part(40, 2, { start: "00:00:00" }),
    part(60, 2, { start: "00:00:00.080" }),
  ], 20);
  deepEqual(seen, [1, 1, 10, 11, 12, 40, 41, 1, 1, 60, 61]);
  deepEqual(aired().slice(1, 3), ["from 10 cut 3", "from 40 played 2"]);
  equal(starts[2], "2027-01-01T00:00:00.000+01:00");
});

test("fixed starts keep to the wall clock as daylight saving begins and ends", async () => {
  const items = (
    first,
    second,
  ) => [part(10, 100, { start: first }), part(40, 2, { start: second })];
  const spring = await rehearse(
    "2027-03-28T01:59:59.940+01:00",
    items("01:59:59.940", "03:00:00"),
    10,
  );
  deepEqual([spring.seen, spring.starts[1]], [
    [10, 11, 12, 40, 41],
    "2027-03-28T03:00:00.000+02:00",
  ]);
  // The clock goes back from 03:00 to 02:00, so 03:00 is still an hour away.
  const autumn = await rehearse(
    "2027-10-31T02:59:59.940+02:00",
    items("02:59:59.940", "03:00:00"),
    5,
  );
  deepEqual(autumn.seen, from(10, 5));
  const later = await rehearse(
    "2027-10-31T02:59:59.940+01:00",
    items("02:59:59.940", "03:00:00"),
    10,
  );
  deepEqual(later.seen, [1, 1, 1, 40, 41]);
});

test("a restart joins a schedule, or a loop with a start, at the right frame", async () => {
  const schedule = [
    part(0, 50, { start: "23:59:59" }),
    { source: numbered, in: frame(150) },
    part(20, 100),
  ];
  deepEqual((await rehearse("2027-01-01T00:00:00.900+01:00", schedule, 7)).seen, [
    ...from(195, 5),
    20,
    21,
  ]);
  // 3,600 s into a loop of 7 s is 2 s.
  const loop = [part(0, 75), { source: numbered }, part(0, 75)];
  deepEqual(
    (await rehearse("2027-01-01T07:00+01:00", loop, 2, { loop: true, start: "06:00" })).seen,
    [25, 26],
  );
});

test("a saved edit takes effect from the next item, and a broken one leaves the list as it was", async () => {
  const save = (...rows) =>
    Deno.writeTextFile(
      files("list.csv"),
      ["file,in,duration", ...rows.map((row) => `numbered.mkv,${row}`)].join("\n"),
    );
  await save("0,0.2", "1,0.2", "2,0.2");
  const steps = {
    2: async () => {
      await save("0,0.2", "3,0.2", "2,0.04");
      await eventually(() => edits.length, "the edit");
    },
    152: async () => {
      await save("0,0.2", "3,0.2", "soon,0.2");
      await eventually(() => warnings.length, "the complaint");
    },
  };
  const { channel, seen, warnings } = watchedChannel({}, async (frame) => {
    const number = await numberOf(frame);
    await steps[number]?.();
    return number;
  });
  const edits = messages(channel, "playlist-edited");
  channel.layer(1).play(new Playlist(files("list.csv")), { end: "close" });
  await channel.run();
  deepEqual(seen, [...from(0, 10), ...from(150, 10), 100, 101]);
  match(warnings[0].text, /old one goes on.*line 4.*soon/);
});

test("next cuts to the following item, and a script can replace the list", async () => {
  const { channel, seen, aired } = watchedChannel();
  const list = new Playlist([part(10, 50), part(70, 8), part(90, 2)]);
  channel.layer(1).play(list, { end: "close" });
  channel.layer(1).next({ at: frame(2) }).then(() => list.replace([part(70, 8), part(120, 1)]));
  await channel.run();
  deepEqual([seen, aired()[0]], [[10, 11, ...from(70, 8), 120], "from 10 cut 2"]);
});

test("the log has a line for each item as soon as it is over, and no title is a formula", async () => {
  const titles = ["=1+1", "+SUM(A1)", "-2", " @cmd", '\t=a,"b"', "a;=b", "Café, live\r\n=x"];
  const lines = (path) => Deno.readTextFile(path).then((text) => text.trim().split("\n"));
  for (const name of ["log.csv", "log.jsonl"]) {
    const header = Number(name === "log.csv");
    const { channel } = watchedChannel({ asRun: files(name) }, async (frame) => {
      if (await numberOf(frame) === 60) {
        await eventually(async () => (await lines(files(name))).length === header + 7, "the lines");
      }
    });
    channel.layer(1).play(
      new Playlist([...titles.map((title) => part(10, 2, { title })), part(60, 10)]),
      { end: "close" },
    );
    await channel.run();
  }
  const json = (await lines(files("log.jsonl"))).map(JSON.parse);
  deepEqual(json.map(({ title }) => title), [...titles, "from 60"]);
  deepEqual({ ...json[7], start: "" }, {
    start: "",
    duration: 0.2,
    frames: 10,
    status: "played",
    title: "from 60",
    source: numbered,
    in: 1.2,
    note: "",
  });
  const cells = (await lines(files("log.csv"))).slice(1, 8).map((line) =>
    /played,(.*),\//.exec(line)[1]
  );
  deepEqual(cells, [
    "'=1+1",
    "'+SUM(A1)",
    "'-2",
    "' @cmd",
    `"' =a,""b"""`,
    `"a;'=b"`,
    '"Café, live =x"',
  ]);
  await rejects(
    new Channel({ mode: "pal", asRun: files("no/log.csv") }).run(),
    /can't write .*no such folder/,
  );
});

test("a list that is wrong is refused with its cause", () => {
  throws(() => new Playlist([]), /at least one item/);
  throws(() => new Playlist([part(0, 1), { title: "x" }]), /item 2 needs a source/);
  throws(() => new Playlist([{ source: "a", in: 2, out: 1 }]), /end after it starts/);
  throws(() => new Playlist([{ source: "a", start: "25:00" }]), /"25:00" is not a start/);
  throws(() => new Playlist("a", { timeZone: "Paris" }), /"Paris" is not a time zone/);
});

test("open files and native objects don't grow with the items that have played", async () => {
  const channel = new Channel({ mode: "pal", fast: true });
  channel.addOutput(async function (frames) {
    for await (using _ of frames);
  });
  const open = [];
  // Other tests share the process, and open and close files meanwhile.
  function isOurs({ name }) {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`).startsWith(files());
    } catch {
      return false;
    }
  }
  channel.bus.listen(({ type }) =>
    type === "item" && open.push([...Deno.readDirSync("/proc/self/fd")].filter(isOurs).length)
  );
  channel.layer(1).play(
    new Playlist(
      [part(0, 2), files("gone.mp4"), part(2, 2)].map((item) =>
        typeof item === "string" ? { source: item, duration: frame(2) } : item
      ),
      { loop: true },
    ),
  );
  channel.bus.listen(() => open.length >= 150 && channel.end());
  await channel.run();
  ok(Math.max(...open) > 0);
  near(Math.min(...open.slice(-30)), Math.min(...open.slice(20, 50)), 2);
});
