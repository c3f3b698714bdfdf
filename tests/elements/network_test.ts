// Live streams on loopback, with ffmpeg at the other end.
import { deepEqual, ok, rejects } from "node:assert/strict";
import { launch } from "airchain";
import { makeNumbered, numberOf, readNumbers } from "../support/numbered.ts";
import { count, test } from "../support/pipelines.ts";
import { eventually, ffmpeg, scratch, words } from "../support/programs.ts";
import { freePort } from "../support/server.ts";

const files = scratch();
addEventListener("unload", () => files[Symbol.dispose]());
const input = await makeNumbered(files("in.mp4"), {
  rate: [25],
  frames: 75,
  options: words`-g 25 -bf 0`,
});

/** Linux lists the ports that are bound, which tells when the other end is ready. */
function listening(protocol, port) {
  const address = `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  return eventually(
    async () => (await Deno.readTextFile(`/proc/net/${protocol}`)).includes(address),
    `port ${port}`,
  );
}

const CASES = [
  {
    scheme: "udp",
    carrier: "udp",
    format: "mpegts",
    muxer: "mpegtsmux",
    listen: "",
    theirs: ["-timeout", 20_000_000, "-localaddr", "127.0.0.1"],
  },
  {
    scheme: "srt",
    carrier: "udp",
    format: "mpegts",
    muxer: "mpegtsmux",
    listen: "?mode=listener",
    theirs: [],
  },
  {
    scheme: "rtmp",
    carrier: "tcp",
    format: "flv",
    muxer: "flvmux",
    listen: "/live/key?listen=1",
    theirs: ["-listen", 1],
  },
];

for (const { scheme, carrier, format, muxer, listen, theirs } of CASES) {
  test(`ffmpeg receives what we send over ${scheme}`, async () => {
    const port = freePort();
    const url = `${scheme}://127.0.0.1:${port}${scheme === "rtmp" ? "/live/key" : ""}`;
    const received = files(`${scheme}.mkv`);
    const receiver = ffmpeg`-analyzeduration 100000 ${theirs} -i ${
      url + (scheme === "srt" ? listen : "")
    } -an -frames:v 50 -c copy ${received}`;
    await listening(carrier, port);
    const sending = launch(
      `filesrc location=${input} ! qtdemux ! video/x-h264 ! ${muxer} ! identity sleep-time=5000 ! ${scheme}sink sync=false location=${url}`,
    ).run();
    // The receiver leaves when it has enough, which the sender may or may not notice.
    await Promise.all([
      receiver,
      sending.catch((error) => ok(/the connection with/.test(error.message), error)),
    ]);
    deepEqual(await readNumbers(received), count(50));
  });

  test(`we receive what ffmpeg sends over ${scheme}`, async () => {
    const port = freePort();
    const url = `${scheme}://127.0.0.1:${port}`;
    const serves = scheme === "rtmp";
    const send = () =>
      ffmpeg`-readrate 5 -i ${input} -c copy -f ${format} ${
        serves ? ["-listen", 1, `${url}/live/key`] : `${url}?pkt_size=1316&linger=2`
      }`;
    const sender = serves ? send() : listening(carrier, port).then(send);
    if (serves) await listening(carrier, port);
    await using air = launch(
      `uridecodebin uri=${url}${serves ? "/live/key" : listen} ! video/x-raw ! appsink name=out`,
    );
    await air.play();
    const numbers = [];
    for await (using frame of air.get("out")) if (numbers.push(await numberOf(frame)) === 50) break;
    deepEqual(numbers, count(50));
    ok(air.latency > 0n);
    air.get("out").set({ drop: true });
    (await air.get("out").pull())?.[Symbol.dispose]();
    await sender;
  });
}

test("a source that hears nothing can be stopped, and a wrong address is refused", async () => {
  const port = freePort();
  await using air = launch(`udpsrc port=${port} ! tsdemux ! fakesink`);
  await air.play();
  await listening("udp", port);
  await air.stop();
  await rejects(
    launch("udpsrc ! fakesink").run(),
    /is not an address\. Write it as udp:\/\/host:port/,
  );
  await rejects(launch("fakesrc ! srtsink location=file:///tmp/a").run(), /is not an address/);
  await rejects(
    launch(`fakesrc ! rtmpsink location=rtmp://127.0.0.1:${port}/live/secret`).run(),
    ({ message }) =>
      /^the connection with rtmp:\/\/127\.0\.0\.1:\d+ failed/.test(message) &&
      !message.includes("secret"),
  );
});

test("end() ends a live input to which nothing has come", async () => {
  await using air = launch(`clip location=udp://127.0.0.1:${freePort()} ! fakesink`);
  await air.play();
  air.end();
  await air.ended();
  deepEqual(air.state, "null");
});
