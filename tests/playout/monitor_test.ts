import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { request } from "node:http";
import { chromium } from "playwright-core";
import { decklinkOutput } from "airchain";
import { Channel, monitor, Playlist } from "airchain/playout";
import { makeNumbered, readNumbers } from "../support/numbered.ts";
import { count, messages, test } from "../support/pipelines.ts";
import { eventually, ffmpeg, ownRack, scratch, words } from "../support/programs.ts";

Deno.env.set("AIRCHAIN_VIRTUAL_RACK", ownRack().AIRCHAIN_VIRTUAL_RACK);
const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
await Deno.mkdir(files("media"));
// The numbers are at the top and the bottom, and the lower third lies on black between them.
const numbered = await makeNumbered(files("media/numbered.mkv"), {
  rate: [25],
  frames: 1000,
  options: words`-vf drawbox=0:50:160:40:black:fill -preset ultrafast -c:a flac`,
});
const mode = "pal-widescreen";

/** A channel on air with a monitor. Disposing it ends both. */
function onAir(options, ...output) {
  const channel = new Channel({ mode });
  messages(channel, "warning");
  channel.addOutput(
    ...output.length ? output : [async function sink(frames) {
      for await (using _ of frames);
    }],
  );
  const items = [{ source: numbered, title: "<img src=x onerror=alert(1)>", out: 20 }, {
    source: numbered,
    title: "Second",
    in: 20,
  }];
  const ready = channel.layer(10).play(new Playlist(items, { loop: true }));
  const served = monitor(channel, { port: 0, ...options });
  const running = channel.run();
  /** Any header can be set, which `fetch` doesn't allow. */
  const ask = (path, { body, ...headers } = {}) =>
    new Promise((resolve, reject) => {
      request(new URL(path, served.url), {
        method: body === undefined ? "GET" : "POST",
        headers,
        agent: false,
      }, async (response) => {
        resolve({ status: response.statusCode, text: (await Array.fromAsync(response)).join("") });
      }).on("error", reject).end(typeof body === "object" ? JSON.stringify(body) : body);
    });
  return {
    channel,
    ready,
    url: served.url,
    ask,
    async [Symbol.asyncDispose]() {
      channel.end();
      await running;
      await served[Symbol.asyncDispose]();
    },
  };
}

test("in Chromium the picture moves, and each button has its effect on the wire", async () => {
  await using browser = await chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--disable-gpu", "--disable-background-networking"],
  });
  const page = await browser.newPage();
  const [asked, complaints] = [[], []];
  page.on("request", (request) => asked.push(request.url()));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  {
    await using air = onAir(
      {},
      decklinkOutput({ device: "virtual:0", mode, record: files("wire.mov") }),
    );
    const { channel } = air;
    const frames = (count) =>
      channel.layer(10).hide(false, { at: channel.time + BigInt(count) * 40_000_000n });
    await air.ready;
    equal(channel.outputs.length, 1);
    await page.goto(air.url);
    await page.locator("#now", { hasText: "<img src=x" }).waitFor();
    const picture = () => page.evaluate("document.getElementById('picture').toDataURL()");
    const pictures = new Set();
    await eventually(async () => pictures.add(await picture()).size > 3, "the picture to move");
    equal(await page.textContent("#next-title"), "Second");
    equal(await page.locator("img").count(), 0);
    match(await page.textContent("#timecode"), /^00:00:\d\d:\d\d$/);
    match(
      await page.textContent("#graph"),
      /Layer 10filesrc.*matroskademux.*avdec_h264.*mix.*decklink/,
    );

    await page.click("#next");
    await page.locator("#now", { hasText: "Second" }).waitFor();
    await page.click("#pause");
    await page.locator("#pause[aria-pressed=true]").waitFor();
    await page.fill("[name=title]", "A title from the form");
    await page.click("text=Show");
    await page.locator("#graph", { hasText: "Layer 1000" }).waitFor();
    await frames(25);
    await page.click("#graphics");
    await page.locator("#graphics[aria-pressed=false]").waitFor();
    await page.click("#pause");
    await page.locator("#pause[aria-pressed=false]").waitFor();
    await frames(3);
    match(await page.textContent("#bus"), /item: Second/);
    deepEqual([asked.filter((url) => !/^(data|blob):/.test(url)), complaints], [[air.url], []]);

    await page.close();
    await eventually(
      () => channel.outputs.filter(({ isOpen }) => isOpen).length === 1,
      "the preview to stop",
    );
  }

  const numbers = await readNumbers(files("wire.mov"));
  const { bytes: title } = await ffmpeg`-i ${
    files("wire.mov")
  } -vf crop=200:80:40:440,scale=1:1:flags=area,format=gray -f rawvideo -`;
  const cut = numbers.indexOf(500);
  ok(cut > 0 && numbers[cut - 1] < 499, "next cut the first item short");
  const titled = count(numbers.length).filter((i) => title[i] > 30);
  ok(
    titled.length > 10 && titled[0] > cut && titled.at(-1) < numbers.length - 3,
    "the title came and went",
  );
  const held = new Set(titled.map((i) => numbers[i]));
  equal(held.size, 1, "the clip was paused under the title");
  ok(numbers.at(-1) > [...held][0], "it played on");
});

test("the API gives the status and metrics, takes actions, and names what is wrong", async () => {
  await using air = onAir({});
  await air.ready;
  const { frame } = JSON.parse((await air.ask("api/next", { body: "" })).text);
  await air.channel.layer(10).hide(false);
  const status = JSON.parse((await air.ask("api/status")).text);
  deepEqual([frame > 0, status.mode, status.layers[0].title, status.outputs.length], [
    true,
    mode,
    "Second",
    1,
  ]);
  const { text } = await air.ask("metrics");
  match(text, /^airchain_items_total\{status="cut"\} 1$/m);
  for (const line of text.trimEnd().split("\n")) {
    match(line, /^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="[^"]*"\})? [\d.]+)$/);
  }
  const wrong = [
    ["api/eject", "", 404, /no action/],
    ["api/constructor", "", 404, /no action/],
    ["api/graphics", { visible: "maybe" }, 400, /visible/],
    ["api/pause", "[", 400, /JSON object/],
    ["api/lower-third", { title: "x".repeat(20_000) }, 413, /16384 bytes/],
    ["api/play", { file: "numbered.mkv" }, 403, /no media folder/],
    ["api/pause", undefined, 404, /nothing here/],
  ];
  for (const [path, body, code, cause] of wrong) {
    const answer = await air.ask(path, body === undefined ? {} : { body });
    deepEqual([answer.status, cause.test(answer.text)], [code, true], `${path}: ${answer.text}`);
  }
  equal(air.channel.layer(10).status.state, "playing");
});

test("other sites and other hosts' names are refused", async () => {
  await using air = onAir({});
  await air.ready;
  const { host, port } = new URL(air.url);
  const statusWith = async (headers) =>
    (await air.ask("api/pause", { body: "", ...headers })).status;
  for (
    const headers of [
      { origin: "http://other.example" },
      { origin: "null" },
      { origin: "http://127.0.0.1:1" },
      { host: `other.example:${port}` },
      { host: `other.example:${port}`, origin: `http://other.example:${port}` },
      { "sec-fetch-site": "cross-site", "sec-fetch-dest": "image" },
    ]
  ) equal(await statusWith(headers), 403, JSON.stringify(headers));
  equal(
    (await air.ask("api/live", { origin: "http://other.example", upgrade: "websocket" })).status,
    403,
  );
  equal(air.channel.layer(10).status.state, "playing");
  equal(await statusWith({ origin: `http://${host}` }), 200);
});

test("off loopback it needs a token, and with one every request does", async () => {
  const token = "a secret of some length";
  throws(() => monitor(new Channel({ mode }), { hostname: "0.0.0.0" }), /needs a token/);
  throws(() => monitor(new Channel({ mode }), { token: "short" }), /16 characters/);
  await using air = onAir({ token });
  const answers = await Promise.all([
    ...["", "metrics", "api/status", "api/live", "?token=wrong"].map((path) => air.ask(path)),
    air.ask(`?token=${encodeURIComponent(token)}`),
    air.ask("metrics", { authorization: `Bearer ${token}` }),
  ]);
  deepEqual(answers.map(({ status }) => status), [401, 401, 401, 401, 401, 200, 200]);
});

test("only a clip in the media folder can be played", async () => {
  await Deno.copyFile(numbered, files("outside.mkv"));
  await Deno.symlink(files("outside.mkv"), files("media/link.mkv"));
  await Deno.writeTextFile(
    files("media/list.ts"),
    "#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\n../outside.mkv\n#EXT-X-ENDLIST\n",
  );
  await Deno.writeTextFile(files("media/joined.mkv"), "ffconcat version 1.0\nfile link.mkv\n");
  await using air = onAir({ media: files("media") });
  const play = async (file) => (await air.ask("api/play", { body: { file } })).status;
  for (
    const file of [
      "../outside.mkv",
      files("outside.mkv"),
      "link.mkv",
      `file:${files("outside.mkv")}`,
      ".",
      "a\0",
    ]
  ) {
    equal(await play(file), 404, file);
  }
  for (const file of ["list.ts", "joined.mkv"]) ok(await play(file) >= 400, file);
  equal(air.channel.layers.length, 1);
  equal(await play("numbered.mkv"), 200);
  equal(air.channel.layers.at(-1).status.title, "numbered.mkv");
});

test("a misspelt token is refused, and doesn't leave the monitor open", () => {
  const channel = new Channel({ mode: "pal" });
  throws(() => monitor(channel, { port: 0, tokn: "x".repeat(16) }), /no option "tokn".*token/);
  throws(() => monitor(channel, { port: 0, allowedHosts: "desk" }), /array of names/);
});
