// Captures from the virtual card that meet a fault, and what ffmpeg finds in their files.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { clip, decklinkOutput, pipeline } from "airchain";
import { Rack } from "../decklink/support.ts";
import { beepsIn, makeNumbered, numberOf, readNumbers, readSound } from "../support/numbered.ts";
import { collect, count, near } from "../support/pipelines.ts";
import { eventually, ffprobe, ROOT, run, scratch, start, words } from "../support/programs.ts";

const RATE = 25;
/** The fault comes after this many frames. */
const SENT = 80;
const MOST_LOST = 2 * RATE;

const sources = scratch();
addEventListener("unload", () => sources[Symbol.dispose]());
const source = await makeNumbered(sources("source.mov"), {
  rate: [RATE],
  frames: 500,
  options: words`-c:a pcm_s16le`,
});

/** `capture` in a process of its own, on a cable whose clock stands still after `SENT` frames. */
export async function startCapture(rack, path, ...flags) {
  // A file size limit then fails the write, and doesn't end the process.
  const program = rack.spawn(
    "sh",
    words`-c ${'trap "" XFSZ; exec "$0" "$@"'} ${Deno.execPath()} run -A --quiet --no-lock
      --config=${ROOT}deno.json ${ROOT}cli/main.ts capture ${path} --device virtual:0 --json ${flags}`,
  );
  let running = true;
  const result = program.result.finally(() => running = false);
  const [paused, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  async function* pausing(frames) {
    let sent = 0;
    for await (using frame of frames) {
      if (sent++ === SENT) await (paused.resolve(), resumed.promise);
      if (!running) return;
      yield frame;
    }
  }
  await rack.until(0, (status) => status.capturing);
  return {
    pid: program.child.pid,
    result,
    kill: (signal) => (program.child.kill(signal), result),
    resume: resumed.resolve,
    /** Resolves at the pause, or when the capture has ended. */
    send() {
      const output = decklinkOutput({ device: rack.device(), mode: "pal-widescreen", fast: true });
      this.sending = pipeline(clip(source), pausing, output).run();
      return Promise.race([paused.promise, this.sending]);
    },
    async [Symbol.asyncDispose]() {
      if (running) await this.kill("SIGKILL");
      resumed.resolve();
      await this.sending;
    },
  };
}

/** The seconds of picture and of sound that ffmpeg finds in a file, whichever is less. */
async function secondsIn(path) {
  const entries = words`-v quiet -of json -show_entries packet=codec_type,dts_time ${path}`;
  const { packets = [] } = JSON.parse((await start("ffprobe", entries).result).stdout || "{}");
  const timed = packets.filter((packet) => packet.dts_time && packet.codec_type !== "data");
  const spans = [...Map.groupBy(timed, (packet) => packet.codec_type).values()]
    .map((own) => own.at(-1).dts_time - own[0].dts_time);
  return spans.length < (path.endsWith(".wav") ? 1 : 2) ? 0 : Math.min(...spans);
}

/** No more frames are coming, so what a capture holds back now it would hold for ever. */
const caughtUp = (path) =>
  eventually(
    async () => await secondsIn(path) >= (SENT - MOST_LOST) / RATE,
    `all but two seconds in ${path}`,
  );

/** Checks that ffmpeg and Airchain both read the first `least` frames, each with its sound. */
async function checkRecording(path, least) {
  const { video, audio } = await ffprobe(path);
  const beeps = beepsIn(await readSound(path));
  // Some containers can't say how much of the sound is the encoder's delay, but start it early.
  // Opus's decoder takes that out by itself.
  const lead = video ? video.start_time - (audio.codec_name === "opus" ? 0 : audio.start_time) : 0;
  const due = count(Math.floor((least + 4) / 10), (i) => (10 * i + 5) / RATE);
  due.forEach((time, i) => near(beeps[i] - lead, time, 0.01, `beep ${i} of ${path}`));
  if (!video) return;
  deepEqual([...new Set(await readNumbers(path))].slice(0, least), count(least));
  const played = await collect(pipeline(clip(path)), async (frame) => {
    const { samples, channels } = frame.audio;
    return { number: await numberOf(frame), sound: samples.filter((_, i) => i % channels === 0) };
  });
  deepEqual([...new Set(played.map(({ number }) => number))].slice(0, least), count(least));
  const heard = beepsIn(played.flatMap(({ sound }) => [...sound]));
  due.forEach((time, i) => near(heard[i], time, 0.01, `beep ${i} of ${path}, as it plays`));
}

export async function killedCapture(extension) {
  using rack = new Rack();
  const path = rack.path(`killed${extension}`);
  await using capture = await startCapture(rack, path);
  await capture.send();
  await caughtUp(path);
  await capture.kill("SIGKILL");
  await checkRecording(path, SENT - MOST_LOST);
}

export async function interruptedCapture(extension, signal) {
  using rack = new Rack();
  const path = rack.path(`whole${extension}`);
  await using capture = await startCapture(rack, path);
  await capture.send();
  await caughtUp(path);
  const { code, stdout, stderr } = await capture.kill(signal);
  equal(code, 0, stderr);
  const { frames, interrupted } = JSON.parse(stdout);
  ok(interrupted);
  await checkRecording(path, frames);
  near(Number((await ffprobe(path)).format.duration), frames / RATE, 0.09, "the stated length");
  equal((await run("ffmpeg", words`-v error -i ${path} -f null -`)).stderr, "");
}

/** A small file system in a mount namespace of its own, or nothing if the system refuses that. */
async function smallDisk(folder) {
  const holder = new Deno.Command("unshare", {
    args: words`-rm sh -c ${'mount -t tmpfs -o size=128m small "$0" && echo && read _'} ${folder}`,
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const release = () => holder.stdin.close().then(() => holder.status);
  const mounted = !(await holder.stdout.values().next()).done;
  if (!mounted) return void await release();
  return { folder: `/proc/${holder.pid}/root${folder}`, [Symbol.asyncDispose]: release };
}

/** Where mounting is refused, or with `limit`, a file size limit stands in for the full disk. */
export async function captureOnFullDisk(extension, { limit = false } = {}) {
  using rack = new Rack();
  await using disk = limit ? undefined : await smallDisk(rack.folder);
  const path = `${disk?.folder ?? rack.folder}/full${extension}`;
  await using capture = await startCapture(rack, path);
  await capture.send();
  await caughtUp(path);
  if (disk) await start("dd", words`if=/dev/zero of=${disk.folder}/ballast bs=1M`).result;
  else await run("prlimit", words`--pid ${capture.pid} --fsize=${Deno.statSync(path).size + 999}`);
  capture.resume();
  const { code, stderr } = await capture.result;
  equal(code, 1, stderr);
  match(stderr, disk ? /can't write ".*": the disk is full/ : /can't write ".*": File too large/);
  await checkRecording(path, SENT - MOST_LOST);
}
