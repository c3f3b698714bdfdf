/** What `decklinkOutput()` does with its frames. */
import { afdPacket, type AncillaryPacket, isAfd } from "../../broadcast/ancillary.ts";
import type { Mode } from "../../broadcast/modes.ts";
import type { Element } from "../../core/element.ts";
import { timeOfIndex } from "../../core/fraction.ts";
import type { Run } from "../../core/run.ts";
import type { Time } from "../../core/time.ts";
import type { CardOutputStateStruct } from "../../ffi/generated/decklink_output.ts";
import type { VideoFrame } from "../../media/video-frame.ts";
import type { CardClock } from "./card-clock.ts";
import { nearestMode } from "./choose-mode.ts";
import type { DeckLinkDevice } from "./device.ts";
import { LiveTiming } from "./live-timing.ts";
import { CHANNEL_COUNTS } from "./names.ts";
import { OutputPort } from "./output-port.ts";
import { NO_STATS, type OutputStats, Playback } from "./playback.ts";
import { Recorder } from "./recorder.ts";
import type { SINK_OPTIONS } from "./sink-options.ts";

type Self = Element<never, unknown, typeof SINK_OPTIONS>;

/** Frames in hand on a stepped card: one on its way out, and one being drawn. */
const FAST_BUFFER = 3;

/** All that the element holds while it is open. */
export class SinkSession {
  port: OutputPort | undefined;
  playback: Playback | undefined;
  #recorder: Recorder | undefined;
  #channels = 0;
  /** Once a player has been told to finish it takes no more frames, so a seek needs a new one. */
  #stage: "feeding" | "draining" | "over" = "feeding";
  #retired = NO_STATS;
  #told = NO_STATS;
  #warned = new Set<string>();
  /** How far behind the clock a live source is. */
  #latency: Time | undefined;
  #timing: LiveTiming | undefined;
  /** The player's position at the start of this run. */
  #origin: Time = 0n;

  constructor(readonly self: Self, readonly device: DeckLinkDevice, readonly clock: CardClock) {}

  async enable(mode: Mode): Promise<OutputPort> {
    const { format, keying, premultiplied, captionLine, fast, keyLevel } = this.self.options;
    this.port = await OutputPort.open(this.device, {
      mode: mode.name,
      format,
      keying,
      premultiplied,
      captionLine,
      fast,
    });
    if (keying) this.port.keyer.setLevel(keyLevel);
    return this.port;
  }

  async play(input: AsyncIterable<VideoFrame>, run: Run): Promise<void> {
    const { fast, buffer } = this.self.options;
    this.#latency = this.self.query("latency");
    this.clock.yields = fast && this.#latency !== undefined;
    if (this.#latency !== undefined) run.prerolled();
    this.playback?.discard();
    if (this.#stage === "draining") await this.playback?.finish(run.signal);
    if (this.#stage !== "feeding") this.#retire();
    this.#origin = this.playback
      ? BigInt(this.playback.submitted) * this.playback.frameDuration
      : 0n;
    if (run.isPlaying) this.setPlaying(true);

    for await (using frame of input) {
      const playback = this.playback ?? await this.#start(frame, run);
      const timing = this.#timing;
      const due =
        timing?.dueTime(frame.runningTime, this.self.query("latency") ?? 0n, playback.state) ?? 0n;
      if (timing?.isSurplus(due, run.runningTime, playback.state)) {
        playback.skipped += Number(playback.state.started);
        continue;
      }
      const early = timing && playback.state.buffered === 0
        ? () => run.until(timing.releaseTime(due, playback.state))
        : undefined;
      await playback.write(frame, run.signal, {
        packets: this.#packetsFor(frame),
        hdr: this.self.options.hdr,
      }, early);
      if (!run.hasPrerolled && playback.state.buffered >= (fast ? 1 : buffer)) run.prerolled();
      this.#report(frame);
    }
    await run.playing();
    this.#stage = "draining";
    await this.playback?.finish(run.signal);
    this.#stage = "over";
    this.setPlaying(run.isPlaying);
    await this.#recorder?.finish();
    this.#recorder = undefined;
    this.self.post({ type: "output-stats", ...this.stats });
  }

  /** The channels of sound on the wire, once the first frame has decided them. */
  get channels(): number | undefined {
    return this.#channels || undefined;
  }

  get stats(): OutputStats {
    return this.playback?.stats ?? this.#retired;
  }

  /** Frees the player, of which an output has one at a time, and keeps its counts. */
  #retire(): void {
    this.clock.follow();
    this.#retired = this.stats;
    this.playback?.[Symbol.dispose]();
    this.playback = undefined;
    this.#stage = "feeding";
  }

  async #start(first: VideoFrame, run: Run): Promise<Playback> {
    const { fast, buffer, record, channels } = this.self.options;
    const port = this.port ??
      await this.enable(nearestMode(this.device.modes("output"), first.info));
    if (this.#channels === 0) {
      const needed = Math.min(first.audio?.channels ?? 2, this.device.info.channels ?? 16);
      this.#channels = channels ?? CHANNEL_COUNTS.find((count) => count >= needed)!;
      port.enableSound(this.#channels, 32, true);
      if (record !== undefined) {
        this.#recorder = new Recorder(
          this.device.panel("record"),
          record,
          port.mode,
          this.#channels,
          (error) => this.self.post({ type: "error", error: error as Error }),
        );
      }
    }
    const capacity = fast ? FAST_BUFFER : buffer;
    const preroll = fast || this.#latency !== undefined ? 1 : buffer;
    this.playback = new Playback(port, { capacity, preroll, stepped: fast }, this.#retired);
    this.#timing = fast || this.#latency === undefined
      ? undefined
      : new LiveTiming(this.playback.frameDuration);
    if (run.isPlaying) this.setPlaying(true);
    return this.playback;
  }

  /**
   * With files, the clock is how much of them has aired, so that every other sink stays with the
   * air through a hold. A live source can't wait, so then it is the card's crystal, counted from
   * the start of a frame.
   */
  setPlaying(playing: boolean): void {
    const { port, clock, playback } = this;
    playback?.setPlaying(playing);
    if (!playing) return clock.follow();
    // Other sinks may have more to play.
    clock.yields ||= this.#stage === "over" && this.self.options.fast;
    if (this.#stage === "over") return clock.followSystem();
    const run = this.self.task?.run;
    const aired = run?.runningTime ?? 0n;
    // The pipeline takes its base time just after this, and must get the time at which it paused.
    const follow = (read: () => Time, origin: Time): void =>
      clock.follow(() => run?.isPlaying ? read() : origin, origin);
    if (this.#latency === undefined || this.self.options.fast) {
      return playback
        ? follow(() => playback.state.position, this.#origin + aired)
        : clock.follow();
    }
    if (!port) return clock.followSystem();
    const read = (): CardOutputStateStruct => port.attempt("go on playing", () => port.card.read());
    const { hardwareTime, timeInFrame } = read();
    follow(
      () => read().hardwareTime,
      hardwareTime - timeInFrame + aired % timeOfIndex(1, port.mode.rate),
    );
  }

  #packetsFor(frame: VideoFrame): AncillaryPacket[] {
    const { afd: code } = this.self.options;
    if (code === undefined || frame.ancillary?.some(isAfd)) return [];
    const { width, height, pixelAspect } = this.port!.mode;
    return [afdPacket({ code, wide: width * pixelAspect.valueOf() / height > 1.5 })];
  }

  #report({ audio, captions }: VideoFrame): void {
    const { embedder, mode } = this.port!;
    if (audio && audio.channels > this.#channels) {
      this.#warn(`only ${this.#channels} of ${audio.channels} channels go on air. Set "channels".`);
    }
    if (captions && !embedder.carriesCaptions) {
      this.#warn(`${mode.name} has no caption packets, so captions are left out.`);
    }
    const [stats, told] = [this.playback!.stats, this.#told];
    const faults = ({ late, dropped, repeated }: OutputStats): number => late + dropped + repeated;
    if (faults(stats) === faults(told) && stats.frames - told.frames < mode.rate.valueOf()) return;
    this.self.post({ type: "output-stats", ...this.#told = stats });
  }

  #warn(text: string): void {
    if (!this.#warned.has(text)) this.self.post({ type: "warning", text });
    this.#warned.add(text);
  }

  /** Stops the card first, so that the counts and the recording have all that aired. */
  async close(): Promise<void> {
    this.clock.follow();
    await this.port?.card.close();
    this.#retire();
    await this.#recorder?.finish();
  }
}
