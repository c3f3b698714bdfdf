// A network source stalls or drops. Every server and sender is the test's own, on loopback.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Playlist } from "airchain/playout";
import { Condition } from "../../core/condition.ts";
import { from } from "../support/channels.ts";
import { test } from "../support/pipelines.ts";
import { eventually, ffmpeg } from "../support/programs.ts";
import { freePort } from "../support/server.ts";
import { background, checkSync, makeClip, makeWhite, station, WHITE } from "./support.ts";

const [film, stream, filler] = await Promise.all([
  makeClip("film.mkv"),
  makeClip("stream.mp4", { sound: "aac" }),
  makeWhite(),
]);

/** AAC blurs the start of a beep. */
const AAC = { milliseconds: 2 };

/** Serves a file with ranges. At `limit` bytes an answer hangs, or with `drops` breaks off. */
async function fickleServer(path, { limit, drops }) {
  const bytes = await Deno.readFile(path);
  const changed = new Condition();
  const state = { limit, closed: false };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    let at = Number(/bytes=(\d+)-/.exec(request.headers.get("range"))[1]);
    if (drops && at >= state.limit) return new Response("down", { status: 503 });
    const headers = { "content-range": `bytes ${at}-${bytes.length - 1}/${bytes.length}` };
    const body = new ReadableStream({
      async pull(controller) {
        if (!drops) await changed.until(() => at < state.limit || state.closed);
        const end = Math.min(at + 65536, state.limit, bytes.length);
        if (end <= at) return Promise.try(() => controller.close()).catch(() => {}); // it was cancelled
        controller.enqueue(bytes.slice(at, at = end));
      },
    });
    return new Response(body, { status: 206, headers });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/film.mkv`,
    mend: () => (state.limit = Infinity, changed.notify()),
    [Symbol.asyncDispose]: () => (state.closed = true, changed.notify(), server.shutdown()),
  };
}

/** About two seconds of the film. */
const limit = 200_000;
const without = (numbers, number) => [...new Set(numbers)].filter((it) => it !== number);

for (const drops of [false, true]) {
  const fault = drops ? "drops" : "stalls";

  test(`a layer holds its picture when HTTP ${fault}, and goes on from the next`, async () => {
    await using server = await fickleServer(film, { limit, drops });
    await using air = station();
    air.channel.layer(1).play(server.url);
    air.start();
    await air.connected(false);
    await air.warned(drops ? /^film.mkv is lost.*503/ : /^film.mkv is lost.*has stalled/);
    server.mend();
    await air.connected(true);
    await air.moves();
    await air.end();
    const numbers = await checkSync(air.record);
    deepEqual([...new Set(numbers)], from(0, numbers.at(-1) + 1));
  });

  test(`filler covers an item while HTTP ${fault}, and the item is played whole`, async () => {
    await using server = await fickleServer(film, { limit, drops });
    await using air = station();
    air.channel.layer(1).play(new Playlist([{ source: server.url, out: 3.6 }], { filler }));
    air.start();
    await air.connected(false);
    await air.shows(WHITE);
    server.mend();
    await air.connected(true);
    await eventually(() => air.log.some(({ entry }) => entry.status === "played"), "its end");
    await air.end();
    deepEqual(without(await checkSync(air.record), WHITE), from(0, 90));
  });
}

test("an item whose server stays away is given up, and the list goes on", async () => {
  await using server = await fickleServer(film, { limit, drops: false });
  await using air = station();
  const items = [{ source: server.url, out: 4 }, { source: film, in: 20 }];
  air.channel.layer(1).play(new Playlist(items, { filler }));
  air.start();
  await air.warned(/^filler stands in: film.mkv has given nothing for 10 s/);
  await air.moves();
  await air.end();
  const numbers = await checkSync(air.record);
  ok(numbers.includes(WHITE) && numbers.includes(500));
  equal(air.log.find(({ entry }) => entry.source === server.url).entry.status, "failed");
});

test("an address that is wrong from the start is refused, and the layer is left alone", async () => {
  await using server = await fickleServer(film, { limit: 0, drops: true });
  await using air = station();
  air.start();
  await rejects(air.channel.layer(1).play(server.url), /503/);
  deepEqual(air.connections, []);
});

test("a layer takes up an HTTP stream of no length from the present", async () => {
  const parts = await Promise.all(
    [0, 20].map((from) => ffmpeg`-ss ${from} -t 8 -i ${stream} -c copy -f mpegts -`),
  );
  const cut = Promise.withResolvers();
  // Deno's own server can't break off a chunked answer without logging it.
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const serving = (async () => {
    for (const { bytes } of parts) {
      using socket = await listener.accept();
      await socket.read(new Uint8Array(4096));
      const head = `HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n${
        bytes.length.toString(16)
      }\r\n`;
      await new Blob([head, bytes]).stream().pipeTo(socket.writable, { preventClose: true });
      await cut.promise;
    }
  })();
  await using air = station();
  air.channel.layer(1).play(`http://127.0.0.1:${listener.addr.port}/live.ts`);
  air.start();
  await air.moves(15);
  cut.resolve();
  await air.connected(true);
  await air.moves();
  await Promise.all([air.end(), serving]);
  ok((await checkSync(air.record, AAC)).at(-1) > 500);
});

/** A live sender, which starts `seconds` into the stream. Over SRT it is the listener. */
function send(scheme, port, seconds, more = []) {
  const query = scheme === "srt" ? "mode=listener" : "pkt_size=1316";
  return background`-re -ss ${seconds} -i ${stream} -c copy ${more}
    -f mpegts ${scheme}://127.0.0.1:${port}?${query}`;
}

/** Another encoder numbers its streams in another way. */
const OTHER_PIDS = ["-mpegts_start_pid", 400];

for (const scheme of ["udp", "srt"]) {
  test(`a layer outlasts a sender that stalls, and one that is replaced, over ${scheme}`, async () => {
    const port = freePort();
    await using air = station();
    await using first = send(scheme, port, 0);
    air.channel.layer(1).play(`${scheme}://127.0.0.1:${port}`);
    air.start();
    await air.moves(15);
    first.signal("SIGSTOP");
    await air.connected(false);
    first.signal("SIGCONT");
    await air.connected(true);
    await air.moves();
    await first[Symbol.asyncDispose]();
    await air.connected(false);
    await using _ = send(scheme, port, 20, OTHER_PIDS);
    await air.connected(true);
    await air.moves();
    await air.end();
    ok((await checkSync(air.record, AAC)).at(-1) > 500);
    match(air.connections[0].peer, /^127\.0\.0\.1:\d+$/);
  });

  test(`filler covers a live item whose sender is late, and then restarts, over ${scheme}`, async () => {
    const port = freePort();
    await using air = station();
    const live = { source: `${scheme}://127.0.0.1:${port}`, title: "Match", duration: 600 };
    air.channel.layer(1).play(new Playlist([{ source: film, out: 0.4 }, live], { filler }));
    air.start();
    for (const seconds of [20, 10]) {
      await air.shows(WHITE);
      await using _ = send(scheme, port, seconds);
      await air.moves();
    }
    await air.end();
    const numbers = await checkSync(air.record, AAC);
    ok(numbers.some((number) => number > 500 && number < WHITE) && numbers.at(-1) < 500);
    deepEqual(air.connections.slice(-2).map(({ peer, connected }) => [peer, connected]), [
      ["Match", false],
      ["Match", true],
    ]);
  });
}

test("a live item that follows itself is not opened twice at once", async () => {
  const port = freePort();
  await using air = station();
  await using _ = send("udp", port, 0);
  air.channel.layer(1).play(new Playlist([`udp://127.0.0.1:${port}`], { loop: true }));
  air.start();
  await air.moves(15);
  deepEqual(air.warnings.filter(({ text }) => /in use/.test(text)), []);
});

test("a live item that never comes takes its time and no more", async () => {
  await using air = station();
  const live = { source: `udp://127.0.0.1:${freePort()}`, title: "Match", duration: 1 };
  const items = [{ source: film, out: 2.4 }, live, { source: film, in: 20, out: 20.4 }];
  air.channel.layer(1).play(new Playlist(items, { filler }), { end: "close" });
  await air.channel.run();
  const filled = air.seen.indexOf(500) - air.seen.indexOf(59) - 1;
  ok(filled >= 25 && filled <= 30, `${filled} frames came between`);
  await air.warned(/Match gave no picture in all its time/);
  equal(air.log.find(({ entry }) => entry.title === "Match").entry.status, "failed");
});
