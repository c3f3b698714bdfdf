// Media that names a file or a host which Deno denies. strace tells what the process really opened.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { clip, pipeline } from "airchain";
import { memoryStream } from "airchain/elements";
import { makeNumbered } from "../support/numbered.ts";
import { collect } from "../support/pipelines.ts";
import { ffmpeg, ownRack, ROOT, scratch, start, words } from "../support/programs.ts";
import { freePort, serve } from "../support/server.ts";

const hls = (target, tag = "") =>
  `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${tag}\n#EXTINF:1,\n${target}\n#EXT-X-ENDLIST\n`;

const svg = (body, head = "") =>
  `<?xml version="1.0"?>${head}<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">${body}</svg>`;

/** A movie whose samples are said to be in another file: its data reference is a Mac alias. */
function withReference(movie, path) {
  const alias = Buffer.alloc(12 + 150 + 4 + path.length + path.length % 2 + 4);
  alias.writeUInt32BE(alias.length);
  alias.write("alis", 4);
  alias.writeInt16BE(2, 12 + 130); // folders up from the movie, and down to the target
  alias.writeInt16BE(2, 12 + 132);
  alias.writeInt16BE(2, 12 + 150);
  alias.writeInt16BE(path.length, 12 + 152);
  alias.write(path.replaceAll("/", ":"), 12 + 154);
  alias.writeInt16BE(-1, alias.length - 4);
  const entry = movie.lastIndexOf("dref") + 12;
  const made = Buffer.concat([movie.subarray(0, entry), alias, movie.subarray(entry + 12)]);
  for (const box of ["moov", "trak", "mdia", "minf", "dinf", "dref"]) {
    const at = made.lastIndexOf(box, entry) - 4;
    made.writeUInt32BE(made.readUInt32BE(at) + alias.length - 12, at);
  }
  return made;
}

/** What is in the folder that may be read, by name. */
async function mediaFor(files, server, port) {
  const [secret, remote] = [files("denied/secret.ts"), server.url("denied/secret.ts")];
  const concat = `ffconcat version 1.0\nfile ${secret}\n`;
  const sdp = `v=0\nc=IN IP4 127.0.0.1\nm=video ${port} RTP/AVP 33\n`;
  const movie = Buffer.from(await Deno.readFile(files("denied/secret.mov")));
  const targets = [
    secret,
    "../denied/secret.ts",
    `file:${secret}`,
    `file://${secret}`,
    `concat:${secret}|a.ts`,
    `subfile,,start,0,end,0,,:${secret}`,
    `crypto+file:${secret}`,
    `cache:${secret}`,
    remote,
    `crypto+${remote}`,
    `tcp://127.0.0.1:${server.port}/a.ts`,
    `udp://127.0.0.1:${port}/a.ts`,
    "concat.ts",
    "session.ts",
  ];
  return {
    ...Object.fromEntries(targets.map((target, i) => [`segment${i}.m3u8`, hls(target)])),
    "key.m3u8": hls("a.ts", `#EXT-X-KEY:METHOD=AES-128,URI="${secret}"`),
    "remote-key.m3u8": hls("a.ts", `#EXT-X-KEY:METHOD=AES-128,URI="${remote}"`),
    "map.m3u8": hls("missing.ts", `#EXT-X-MAP:URI="${secret}"`),
    "variant.m3u8": `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n${files("denied/secret.m3u8")}\n`,
    "concat.ffconcat": concat,
    "concat.ts": concat,
    "session.sdp": sdp,
    "session.ts": sdp,
    "dash.mpd":
      `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011" type="static" mediaPresentationDuration="PT1S"><Period><AdaptationSet contentType="video"><Representation id="0" bandwidth="1"><BaseURL>${remote}</BaseURL></Representation></AdaptationSet></Period></MPD>`,
    "reference.mov": withReference(movie, "x/denied/secret.mov"),
    "secret.idx": "# VobSub index file, v7\nid: en, index: 0\n",
    "script.avs": `FFVideoSource("${secret}")\n`,
    "secret%d.png": "no picture",
    "secret*.png": "no picture",
    "entity.svg": svg("<text>&e;</text>", `<!DOCTYPE svg [<!ENTITY e SYSTEM "file://${secret}">]>`),
    "good.svg": svg(
      [`file://${files("denied/secret.png")}`, "secret1.png", remote]
        .map((link) => `<image width="16" height="16" href="${link}"/>`).join(""),
    ),
  };
}

const SCRIPT = `
  import { clip, decklinkOutput, pipeline } from "airchain";
  const results = {};
  for (const name of Deno.args) {
    const air = pipeline(clip(name), decklinkOutput({ device: "virtual:0", mode: "pal", fast: true }));
    results[name] = "played";
    air.bus.listen((message) => message.type === "error" && (results[name] = message.error.message));
    await air.run().catch(() => {});
  }
  console.log(JSON.stringify(results));`;

Deno.test("no media makes FFmpeg open a file or a host that Deno denies", async () => {
  using files = scratch();
  for (const folder of ["open", "denied"]) await Deno.mkdir(files(folder));
  await makeNumbered(files("open/a.ts"), { rate: [25], frames: 3 });
  await ffmpeg`-i ${files("open/a.ts")} -c copy ${files("denied/secret.ts")}
    -an -c copy ${files("denied/secret.mov")} -frames:v 1 ${files("denied/secret.png")}`;
  await Deno.writeTextFile(files("denied/secret.m3u8"), hls("secret.ts"));
  // These are what the patterns and the index name.
  const neighbours = ["secret1.png", "secret.sub"].map((name) => files(`open/${name}`));
  for (const path of neighbours) await Deno.copyFile(files("denied/secret.png"), path);

  await using server = serve(files);
  await using allowed = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) =>
      request.url.endsWith(".m3u8")
        ? new Response(hls("moved.ts"))
        : Response.redirect(server.url("denied/secret.ts")),
  );
  const [port, home] = [freePort(), `127.0.0.1:${allowed.addr.port}`];
  const media = await mediaFor(files, server, port);
  media["good.m3u8"] = hls("a.ts");
  for (const [name, content] of Object.entries(media)) {
    await Deno.writeFile(files(`open/${name}`), Buffer.from(content));
  }
  const urls = [
    `http://${home}/moved.m3u8`,
    `udp://${home}?localport=${port}`,
    `udp://${home}#&localport=${port}`,
    `udp://${home}?localaddr=127.0.0.2`,
    `udp://${home}?sources=localhost`,
  ];

  const followed = await ffmpeg`-enable_drefs 1 -i ${files("open/reference.mov")} -f framecrc -`;
  match(followed.stdout, /^0,/m, "the movie's reference leads nowhere");

  await Deno.writeTextFile(files("open/try.ts"), SCRIPT);
  const { code, stdout, stderr } = await start(
    "strace",
    words`-f --seccomp-bpf -qq -o ${files("trace")} -e trace=open,openat,connect,bind
      ${Deno.execPath()} run --no-prompt --no-lock --config ${ROOT}deno.json --allow-ffi --allow-env
      --allow-read=${files("open")} --deny-read=${neighbours.join()} --allow-net=${home}
      try.ts ${Object.keys(media)} ${urls}`,
    { cwd: files("open"), env: ownRack() },
  ).result;
  equal(code, 0, stderr);

  const calls = (await Deno.readTextFile(files("trace"))).split("\n");
  ok(calls.some((call) => call.includes("a.ts")), "strace saw no segment opened");
  ok(
    calls.some((call) => call.includes(`htons(${allowed.addr.port})`)),
    "strace saw no connection",
  );
  const forbidden = new RegExp(
    `"(${
      files("denied")
    }|\\.\\./denied)|secret1|secret\\.sub|127\\.0\\.0\\.2|htons\\((${port}|${server.port})\\)`,
  );
  deepEqual(calls.filter((call) => forbidden.test(call)), []);
  deepEqual(server.requests, []);

  const { "good.m3u8": good, "good.svg": drawing, ...refused } = JSON.parse(stdout);
  deepEqual([good, drawing], ["played", "played"]);
  deepEqual(Object.keys(refused).filter((name) => refused[name] === "played"), []);
  match(refused["segment0.m3u8"], /Requires read access/);
  match(refused[urls[0]], /Requires net access/);
  for (const url of urls.slice(1)) match(refused[url], /udp needs access/);
});

Deno.test("a playlist that comes as a script's stream can't name a file", async () => {
  using files = scratch();
  await makeNumbered(files("a.ts"), { rate: [25], frames: 3 });
  const playlist = memoryStream(Buffer.from(hls(files("a.ts"))));
  await rejects(collect(pipeline(clip(playlist))), /which a playlist may not/);
});
