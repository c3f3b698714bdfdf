import { basename } from "node:path";
import { shownUrl } from "../elements/io/streams/http.ts";
import { BufferQueue } from "../core/buffer-queue.ts";
import { Condition } from "../core/condition.ts";
import type { Element } from "../core/element.ts";
import { AirchainError } from "../core/errors.ts";
import { indexOfTime, timeOfIndex } from "../core/fraction.ts";
import { link } from "../core/link.ts";
import { Pipeline } from "../core/pipeline.ts";
import { addChain, type Source } from "../core/stage.ts";
import { SECOND, type Time, toSeconds } from "../core/time.ts";
import { appSink } from "../elements/flow/app.ts";
import { EMBEDDED_RATE } from "../media/audio-chunk.ts";
import { copyChannels } from "../media/sound-track.ts";
import { modeCaps } from "../media/video-format.ts";
import type { FrameAudio, VideoFrame } from "../media/video-frame.ts";
import { describeGraph } from "./graph.ts";
import {
  DEAD_MILLISECONDS,
  patienceFor,
  type Player,
  type PlayerStatus,
  type Stage,
  type Tick,
} from "./stage.ts";

/** The frames that are kept ready. They cover a slow picture, or the seek at the end of a loop. */
const READY_FRAMES = 4;

/** What people call a path or a URL. */
export const titleOf = (location: string): string =>
  basename(/^\w+:\/\//.test(location) ? shownUrl(location) : location);

export interface FeedOptions {
  readonly title: string;
  readonly in?: Time;
  readonly out?: Time;
  /** Where to start the first time round, if not at `in`. */
  readonly from?: Time;
}

/** A source in a pipeline of its own, conformed to the channel, and read a little ahead of the air. */
export class Feed implements Player {
  readonly ready: Promise<void>;
  readonly #stage: Stage;
  readonly #options: FeedOptions;
  readonly #pipeline: Pipeline<unknown>;
  readonly #sink: ReturnType<typeof appSink>;
  readonly #own: Element[];
  readonly #listening: Disposable;
  readonly #changed = new Condition();
  #frames = new BufferQueue<VideoFrame>(this.#changed);
  #pumping: Promise<void>;
  #failure: { error: unknown } | undefined;
  #loop = false;
  /** Whether all of a lap is in the queue, and no other has been begun. */
  #drained = false;
  /** How many frames had been queued when each coming lap began. */
  #laps: number[] = [];
  #queued = 0;
  #taken = 0;
  #lateSince: number | undefined;
  #position: Time;
  #spare: Float32Array | undefined;

  constructor(stage: Stage, source: Source<VideoFrame>, options: FeedOptions) {
    this.#stage = stage;
    this.#options = options;
    this.#position = options.from ?? options.in ?? 0n;
    // Colour and pixel format are left to the channel's one pass.
    const caps = modeCaps(stage.mode).with({
      colorimetry: undefined,
      range: undefined,
      channels: stage.channels,
    });
    this.#sink = appSink({ caps, maxBuffers: 1 });
    this.#pipeline = source instanceof Pipeline ? source : new Pipeline();
    const last = source instanceof Pipeline
      ? source.loose
      : addChain(this.#pipeline, [source], true)[0];
    this.#own = source instanceof Pipeline ? [this.#sink] : [last, this.#sink];
    this.#pipeline.add(this.#sink);
    link(last, this.#sink);
    // A fast channel's clock waits for its sources, so they can't wait for it.
    if (!stage.fast) this.#pipeline.clock = stage.clock;
    this.#listening = this.#pipeline.bus.listen((message) => {
      if (message.type === "error") this.#fail(message.error);
      else if (message.type === "warning") {
        stage.post({ ...message, text: `${options.title}: ${message.text}` });
      } else if (["signal", "buffering", "application"].includes(message.type)) {
        stage.post(message, message.source);
      }
    });
    this.#pumping = this.#pump(this.#position);
    this.ready = this.#firstFrame();
    this.ready.catch(() => {}); // whoever needs it awaits it
  }

  get loop(): boolean {
    return this.#loop;
  }

  set loop(loop: boolean) {
    this.#loop = loop;
    this.#changed.notify();
  }

  /** Where in the media it ends, if that is known. */
  get end(): Time | undefined {
    const [{ out }, { duration }] = [this.#options, this.#pipeline];
    return out === undefined || (duration !== undefined && duration < out) ? duration : out;
  }

  get status(): PlayerStatus {
    return { title: this.#options.title, position: this.#position, out: this.end };
  }

  get graph(): string[][] {
    return describeGraph(this.#sink);
  }

  /** Whether it has failed, so that there is no point in keeping it cued. */
  get failed(): boolean {
    return this.#failure !== undefined;
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#changed.notify();
  }

  get #hasNews(): boolean {
    return this.#frames.level.buffers > 0 || this.failed || this.#frames.ended ||
      (this.#drained && !this.#loop);
  }

  /** Waits for a frame or the end, and gives whether either came in time. */
  #wait(milliseconds: number): Promise<boolean> {
    return this.#changed.within(milliseconds, () => this.#hasNews);
  }

  async #firstFrame(): Promise<void> {
    if (!await this.#wait(DEAD_MILLISECONDS)) {
      this.#fail(this.#fault(`gave no picture in ${DEAD_MILLISECONDS / 1000} s`));
    }
    if (this.#frames.level.buffers > 0) return;
    const from = this.#position > 0n ? ` from ${toSeconds(this.#position)} s on` : "";
    this.#fail(this.#fault(`has nothing that can be played${from}`));
    throw this.#failure!.error;
  }

  #fault(what: string): AirchainError {
    return new AirchainError("media", `${this.#options.title} ${what}.`);
  }

  async #pump(from: Time): Promise<void> {
    const [frames, { mode }, { in: start = 0n, out }] = [this.#frames, this.#stage, this.#options];
    try {
      for (let lap = 0; !frames.ended; lap++, from = start) {
        if (from > 0n || lap > 0 || this.#pipeline.state !== "null") {
          await this.#pipeline.seek(from);
        }
        if (frames.ended) return;
        await this.#pipeline.play();
        const count = await this.#readLap(
          frames,
          out === undefined ? Infinity : indexOfTime(out - from, mode.rate),
        );
        this.#drained = true;
        this.#changed.notify();
        await this.#changed.until(() => frames.ended || (this.#loop && count > 0));
        this.#drained = false;
        this.#laps.push(this.#queued);
        if (count === 0) frames.end();
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  async #readLap(frames: BufferQueue<VideoFrame>, most: number): Promise<number> {
    const latency = this.#pipeline.query("latency");
    let count = 0;
    for (let frame; count < most && !frames.ended && (frame = await this.#sink.pull()); count++) {
      frames.add(frame as VideoFrame);
      this.#queued++;
      // A live source can't wait. Off air it keeps just its latency, so that it is current when taken.
      const kept = latency === undefined || this.#stage.fast
        ? 0n
        : latency + (this.#taken > 0 ? SECOND / 2n : 0n);
      while (kept > 0n && frames.level.buffers > 1 && frames.level.time > kept) {
        frames.shift()![Symbol.dispose]();
      }
      await this.#changed.until(() =>
        frames.ended || kept > 0n || frames.level.buffers < READY_FRAMES
      );
    }
    return count;
  }

  /** Plays from elsewhere. Until that is ready, the feed is late. */
  seek(time: Time): void {
    const before = this.#pumping;
    this.#frames[Symbol.dispose]();
    this.#frames = new BufferQueue(this.#changed);
    [this.#position, this.#drained, this.#laps, this.#queued, this.#taken] = [
      time,
      false,
      [],
      0,
      0,
    ];
    this.#pumping = before.then(() => this.#pump(time));
  }

  get seekable(): boolean {
    return this.#pipeline.query("seekable") ?? false;
  }

  async next(tick: Tick): Promise<VideoFrame | "late" | "ended"> {
    const patience = patienceFor(this.#stage, this.#lateSince !== undefined);
    if (!await this.#wait(patience)) {
      this.#lateSince ??= performance.now() - patience;
      if (performance.now() - this.#lateSince < DEAD_MILLISECONDS) return "late";
      this.#fail(this.#fault(`has given nothing for ${DEAD_MILLISECONDS / 1000} s`));
    }
    this.#lateSince = undefined;
    if (this.#laps[0] === this.#taken) {
      if (!this.#loop) return "ended";
      this.#laps.shift();
    }
    const frame = this.#frames.shift();
    if (!frame && this.#failure) throw this.#failure.error;
    if (!frame) return "ended";
    this.#taken++;
    this.#position = frame.time;
    frame.audio &&= this.#recut(frame.audio, tick);
    return frame;
  }

  /** At 29.97 the source's 1602s and 1601s needn't fall on the channel's, so a sample is kept in hand. */
  #recut(given: FrameAudio, tick: Tick): FrameAudio {
    const { channels } = this.#stage;
    const onSample =
      timeOfIndex(indexOfTime(tick.start, EMBEDDED_RATE), EMBEDDED_RATE) === tick.start;
    const lead = this.#spare?.length ?? (onSample ? 0 : channels);
    const length = lead + given.samples.length / given.channels * channels;
    const all = new Float32Array(Math.max(length, tick.samples * channels));
    copyChannels(given, { channels, samples: all.subarray(lead) });
    all.set(this.#spare ?? all.subarray(lead, 2 * lead));
    for (let i = length; i < all.length && i >= channels; i++) all[i] = all[i - channels];
    this.#spare = all.slice(tick.samples * channels, (tick.samples + 2) * channels);
    return { channels, samples: all.subarray(0, tick.samples * channels) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#frames[Symbol.dispose]();
    await this.#pipeline.stop().catch(() => {}); // it has been reported as the feed's failure
    await this.#pumping;
    await this.#pipeline.stop();
    this.#listening[Symbol.dispose]();
    // What the script made can then be played again.
    await this.#pipeline.remove(...this.#own);
  }
}
