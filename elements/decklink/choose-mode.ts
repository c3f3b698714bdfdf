import type { Mode } from "../../broadcast/modes.ts";
import type { VideoFormat } from "../../media/video-format.ts";

/** The mode that shows pictures with the least harm: first to their size, and then to their motion. */
export function nearestMode(modes: readonly Mode[], source: VideoFormat): Mode {
  const fields = ({ rate, scan }: Mode | VideoFormat): number =>
    rate.valueOf() * (scan === "progressive" ? 1 : 2);
  const aspect = ({ width, height, pixelAspect }: Mode | VideoFormat): number =>
    width * pixelAspect.valueOf() / height;
  const motion = fields(source) || 50;
  const cost = (mode: Mode): number => {
    const scale = Math.log(
      Math.min(
        mode.height / source.height,
        mode.width * mode.pixelAspect.valueOf() / (source.width * source.pixelAspect.valueOf()),
      ),
    );
    const repeats = fields(mode) / motion;
    const judder = Math.abs(repeats - Math.max(1, Math.round(repeats)));
    const exact = mode.width === source.width && mode.height === source.height;
    return (exact ? 0 : 1 + (scale < 0 ? -40 * scale : 2 * scale)) +
      Math.min(8, 40 * judder + (judder > 0 ? 0.5 : 0)) +
      repeats / 10 + (mode.scan === source.scan ? 0 : 1) +
      Math.abs(Math.log(aspect(mode) / aspect(source)));
  };
  return modes.reduce((best, mode) => cost(mode) < cost(best) ? mode : best);
}
