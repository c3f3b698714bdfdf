/** A container's timestamps as times in the media: from zero, and without jumps. */
import { divideNearest, earlier, later, MILLISECOND, SECOND, type Time } from "../../core/time.ts";
import { timeOfIndex } from "../../core/fraction.ts";
import type { DemuxedStream, Demuxer } from "../../ffi/codec/demuxer.ts";
import type { TimedPacket } from "../../ffi/codec/packet.ts";

/** Sound that starts less than this before the picture is its encoder's delay. */
const CODEC_PRIMING = 50n * MILLISECOND;
/** Sound that outlasts the picture by less than this is the padding of its codec's last frame. */
export const CODEC_PADDING: Time = 50n * MILLISECOND;
// In a format that allows jumps, a step beyond these is a new time base and not a gap.
const LONGEST_GAP = 10n * SECOND;
const LONGEST_OVERLAP = SECOND / 2n;

/** The stream of a kind that a player would choose. */
export function mainStream<Stream extends Pick<DemuxedStream, "format" | "isCover" | "isDefault">>(
  streams: readonly Stream[],
  media: "video" | "audio",
): Stream | undefined {
  const all = streams.filter(({ format, isCover }) => format.media === media && !isCover);
  return all.find(({ isDefault }) => isDefault) ?? all[0];
}

/** The timestamp that is time zero. Pictures then fall on their grid, which keeps lip sync exact. */
export function originOf(streams: readonly DemuxedStream[]): Time {
  const [video, audio] = [mainStream(streams, "video"), mainStream(streams, "audio")];
  if (video?.start === undefined) return audio?.start ?? 0n;
  const lead = video.start - (audio?.start ?? video.start);
  if (lead <= CODEC_PRIMING) return video.start;
  const period = video.format.rate ? timeOfIndex(1, video.format.rate) : 1n;
  return video.start - divideNearest(lead, period) * period;
}

/** How long a file plays from time zero. QuickTime and Matroska count from their own zero. */
export function lengthOf({ format, duration, streams }: Demuxer): Time | undefined {
  const origin = originOf(streams);
  if (duration === undefined || origin <= 0n) return duration;
  if (format.startsWith("matroska")) return duration > origin ? duration - origin : duration;
  if (!format.startsWith("mov")) return duration;
  const ends = streams.map(({ start = 0n, duration: own = duration }) => start + own - origin);
  return earlier(duration, ends.reduce(later));
}

/**
 * AVI and bare streams keep no times of showing, so FFmpeg times a picture by the packet that
 * releases it from the decoder. With B-frames, that is this much too late.
 */
function lateness({ format: { rate }, reorderDelay, start }: DemuxedStream, format: string): Time {
  // A file of a picture or two has no known start either, since none has left the decoder.
  const isBare = start === undefined && !/^(matroska|mov|mpegts|flv|nut)/.test(format);
  return rate && (format === "avi" || isBare) ? timeOfIndex(reorderDelay, rate) : 0n;
}

/**
 * How much later to play a stream. Before version 6, FFmpeg's Matroska muxer both declared Opus's
 * delay and moved the picture by it, which leaves the two starts exactly either side of zero.
 */
function correction(stream: DemuxedStream, streams: readonly DemuxedStream[]): Time {
  const picture = mainStream(streams, "video")?.start ?? 0n;
  const twice = stream.format.codec === "opus" && picture < CODEC_PRIMING &&
    stream.start === -picture;
  return twice ? picture : 0n;
}

export interface PacketTimes {
  readonly time: Time;
  readonly decodeTime: Time;
  readonly duration: Time;
  readonly isTimed: boolean;
  /** How far the stream is known to reach with it. */
  readonly end: Time;
}

/** Times the packets of one unbroken reading. */
export class Timeline {
  readonly #jumps: boolean;
  readonly #all: readonly DemuxedStream[];
  readonly #format: string;
  readonly #streams = new Map<DemuxedStream, { next: Time; offset: Time }>();
  /** The offset since the last jump, which the other streams take up when they jump too. */
  #offset: Time;

  constructor(origin: Time, { format, discontinuous, streams }: Demuxer) {
    this.#offset = origin;
    this.#jumps = discontinuous;
    this.#all = streams;
    this.#format = format;
  }

  /**
   * Ogg's sound has no gaps, and only a page has a time. FFmpeg's guesses for the packets in it are
   * seconds out where some are empty, so the first is taken with care, and the rest are counted.
   */
  #counted(packet: TimedPacket, stream: DemuxedStream): TimedPacket {
    const duration = packet.data.size > 0 ? packet.duration : 0n;
    const state = this.#streams.get(stream);
    if (state) return { ...packet, duration, pts: undefined, dts: undefined };
    const { start = 0n } = stream;
    const believable = packet.pts !== undefined && packet.pts >= start - 2n * CODEC_PRIMING;
    return { ...packet, duration, pts: believable ? packet.pts : start, dts: undefined };
  }

  time(given: TimedPacket, stream: DemuxedStream): PacketTimes {
    const { rate, media } = stream.format;
    const packet = this.#format === "ogg" && media === "audio"
      ? this.#counted(given, stream)
      : given;
    const stamp = packet.dts ?? packet.pts;
    const late = lateness(stream, this.#format);
    let state = this.#streams.get(stream);
    if (!state) {
      const offset = this.#offset + late - correction(stream, this.#all);
      this.#streams.set(
        stream,
        state = { next: stamp === undefined ? -late : stamp - offset, offset },
      );
    }
    if (stamp !== undefined && this.#jumps) {
      const follows = (offset: Time): boolean =>
        stamp - offset - state.next <= LONGEST_GAP &&
        state.next - (stamp - offset) <= LONGEST_OVERLAP;
      if (media === "subtitle") state.offset = this.#offset;
      else if (!follows(state.offset)) {
        state.offset = this.#offset = follows(this.#offset) ? this.#offset : stamp - state.next;
      }
    }
    const decodeTime = stamp === undefined ? state.next : stamp - state.offset;
    const duration = packet.duration > 0n ? packet.duration : rate ? timeOfIndex(1, rate) : 0n;
    state.next = decodeTime + duration;
    const isTimed = packet.pts !== undefined;
    const time = isTimed ? packet.pts - state.offset : decodeTime + late;
    return {
      time,
      decodeTime,
      duration,
      isTimed,
      end: later(time, decodeTime + late) + duration,
    };
  }
}
