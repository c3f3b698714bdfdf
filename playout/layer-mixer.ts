import { earlier, type Time } from "../core/time.ts";
import { mixInto } from "../elements/audio/sound.ts";
import { arrange, hasAlpha, type Placement } from "../media/arrange.ts";
import { inField } from "../media/layers.ts";
import type { FrameAudio, VideoFrame } from "../media/video-frame.ts";
import type { Stage, Tick } from "./stage.ts";
import type { Take } from "./take.ts";
import { blend, type CheckedTransition, crossfade } from "./transition.ts";

/** One value on its way to another. */
interface Tween {
  readonly from: number;
  readonly to: number;
  readonly start: Time;
  readonly duration: Time;
  readonly ease: (progress: number) => number;
}

const progressAt = (time: Time, start: Time, duration: Time): number =>
  duration === 0n ? 1 : Math.max(0, Number(earlier(time - start, duration)) / Number(duration));

/** What is on one layer, and how it is placed, frame by frame. */
export class LayerMixer {
  take: Take | undefined;
  /** Whether it is out of the picture and the sound. It plays on meanwhile. */
  hidden = false;
  readonly #stage: Stage;
  readonly #usual: Required<Placement>;
  readonly #tweens = new Map<keyof Placement, Tween>();
  #leaving: { take: Take | undefined; transition: CheckedTransition; start: Time } | undefined;
  #gain: number | undefined;

  constructor(stage: Stage) {
    this.#stage = stage;
    const { width, height } = stage.mode;
    this.#usual = {
      x: 0,
      y: 0,
      width,
      height,
      cropLeft: 0,
      cropRight: 0,
      cropTop: 0,
      cropBottom: 0,
      opacity: 1,
      volume: 1,
    };
  }

  /** Puts a take on air, or with none clears the layer. */
  replace(take: Take | undefined, transition: CheckedTransition, { start }: Tick): void {
    this.#stage.discard(this.#leaving?.take);
    this.#leaving = { take: this.take, transition, start };
    this.take = take;
  }

  animate(changes: Placement, start: Time, duration: Time, ease: Tween["ease"]): void {
    const now = this.placementAt(start);
    for (const [key, to] of Object.entries(changes) as [keyof Placement, number][]) {
      this.#tweens.set(key, { from: now[key], to, start, duration, ease });
    }
  }

  placementAt(time: Time): Required<Placement> {
    const placement = { ...this.#usual };
    for (const [key, { from, to, start, duration, ease }] of this.#tweens) {
      const value = from + (to - from) * ease(progressAt(time, start, duration));
      // An easing may overshoot, which only a position can follow.
      placement[key] = key === "x" || key === "y" ? value : Math.max(0, value);
    }
    return placement;
  }

  /** Fetches this tick's frames. The result lays them on the channel's, and is disposed after. */
  async prepare(
    tick: Tick,
  ): Promise<Disposable & { layOn(output: VideoFrame, mix: FrameAudio): void }> {
    const leaving = this.#leaving;
    const over = leaving !== undefined && tick.start >= leaving.start + leaving.transition.duration;
    if (over) {
      this.#stage.discard(leaving.take);
      this.#leaving = undefined;
    }
    const frames = await Promise.all([this.#leaving?.take?.frame(tick), this.take?.frame(tick)]);
    return {
      layOn: (output, mix) => {
        this.#layPictures(frames, output, tick);
        this.#mixSound(frames, mix, tick);
      },
      [Symbol.dispose]: () => frames.forEach((frame) => frame?.[Symbol.dispose]()),
    };
  }

  #progress(time: Time): number {
    return this.#leaving
      ? progressAt(time, this.#leaving.start, this.#leaving.transition.duration)
      : 1;
  }

  #layPictures(frames: (VideoFrame | undefined)[], output: VideoFrame, { start, end }: Tick): void {
    if (this.hidden) return;
    const [, fresh] = frames;
    const placementsAt = (from: Time, to: Time): Placement[] => {
      const placement = this.placementAt(from);
      if (!this.#leaving) return [placement, placement];
      return blend(
        this.#leaving.transition,
        this.#progress((from + to) / 2n),
        placement,
        !!fresh && !hasAlpha(fresh),
      );
    };
    const layersOf = (placements: Placement[]): ReturnType<typeof arrange> =>
      frames.flatMap((frame, i) => frame ? arrange(frame, placements[i]) : []);

    // What moves does so at the field rate.
    const { scan } = this.#stage.mode;
    const middle = scan === "progressive" ? end : (start + end) / 2n;
    const first = placementsAt(start, middle);
    const second = middle === end ? first : placementsAt(middle, end);
    if (first === second || JSON.stringify(first) === JSON.stringify(second)) {
      output.addLayers(layersOf(first));
    } else {
      const order = scan === "top-field-first"
        ? ["top", "bottom"] as const
        : ["bottom", "top"] as const;
      output.addLayers([
        ...inField(layersOf(first), order[0]),
        ...inField(layersOf(second), order[1]),
      ]);
    }
    // Captions and packets are those of the lowest layer that has any.
    output.captions ??= fresh?.captions;
    output.ancillary ??= fresh?.ancillary;
  }

  #mixSound(frames: (VideoFrame | undefined)[], mix: FrameAudio, { start, end }: Tick): void {
    const gainAt = (time: Time): number => this.hidden ? 0 : this.placementAt(time).volume;
    const [from, to] = [this.#gain ?? gainAt(start), gainAt(end)];
    this.#gain = to;
    const [before, after] = [crossfade(this.#progress(start)), crossfade(this.#progress(end))];
    for (const [i, frame] of frames.entries()) {
      if (frame?.audio) mixInto(mix, frame.audio, from * before[i], to * after[i]);
    }
  }

  /** Takes everything off the layer. */
  clear(): void {
    for (const take of [this.#leaving?.take, this.take]) this.#stage.discard(take);
    this.#leaving = this.take = undefined;
  }
}
