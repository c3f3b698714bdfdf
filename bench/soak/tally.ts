import { ROUND, sampleAt } from "./programme.ts";

/** A cut's step is smoothed over this many samples, which then don't hold their numbers. */
const SMOOTHED = 96;

/** Compares frames with what the list has at their place. */
export class Tally {
  frames = 0;
  samples = 0;
  wrongPictures = 0;
  /** Samples that don't follow the one before, or are another clip's. */
  wrongSamples = 0;
  /** The furthest that a frame's sound has been from its picture, in samples. */
  furthest = 0;
  #nextIndex = 0;
  #nextSample = 0;

  /** Takes the channel's frame `index`, with the number in its picture and its stereo sound. */
  add(index: number, shown: number, samples: Float32Array): void {
    const { clip, number, first } = ROUND[index % ROUND.length];
    this.wrongPictures += Number(shown !== number);
    const from = first ? SMOOTHED : 0;
    let next = first || index !== this.#nextIndex ? samples[2 * from] * 2 ** 23 : this.#nextSample;
    this.furthest = Math.max(this.furthest, Math.abs(next - from - sampleAt(number)));
    for (let i = 2 * from; i < samples.length; i += 2) {
      const own = samples[i] * 2 ** 23;
      if (own !== next || samples[i + 1] * 2 ** 23 !== clip) this.wrongSamples++;
      next = own + 1;
    }
    [this.#nextIndex, this.#nextSample] = [index + 1, next];
    this.frames++;
    this.samples += samples.length / 2;
  }

  toString(): string {
    return `${this.frames} frames, ${this.wrongPictures} wrong. ${this.samples} samples, ` +
      `${this.wrongSamples} out of turn, and at most ${this.furthest} from their picture.`;
  }
}
