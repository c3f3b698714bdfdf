/** Putting frames on top of each other, as layers that one pass then renders. */
import { type Layer, type Rect, whole } from "../ffi/compose.ts";
import { FORMATS } from "../ffi/formats.ts";
import { detach, Picture } from "../ffi/picture.ts";
import { mapRect, overlap, placeLayers } from "./layers.ts";
import type { VideoFrame } from "./video-frame.ts";

/** Where a picture goes, in the output's pixels. What is cropped off leaves a hole, and the rest stays in place. */
export interface Placement {
  /** Its left edge. Default: 0. */
  readonly x?: number;
  /** Its top edge. Default: 0. */
  readonly y?: number;
  /** Default: its own. */
  readonly width?: number;
  /** Default: its own. */
  readonly height?: number;
  /** The share of its width to hide at the left, from 0 to 1. Default: 0. */
  readonly cropLeft?: number;
  /** The same at the right. */
  readonly cropRight?: number;
  /** The share of its height to hide at the top. */
  readonly cropTop?: number;
  /** The same at the bottom. */
  readonly cropBottom?: number;
  /** From 0 to 1. Default: 1. */
  readonly opacity?: number;
  /** The gain of its sound. Default: 1. */
  readonly volume?: number;
}

let black: Picture | undefined;

function blackPixel(): Picture {
  if (!black) {
    black = Picture.allocate({ format: "UYVY", width: 2, height: 1 }, { collectable: true });
    const planes = black.view();
    planes[0].data.set([128, 16, 128, 16]);
    detach(planes);
  }
  return black;
}

export const hasAlpha = (frame: VideoFrame): boolean => FORMATS[frame.format].alpha ?? false;

/** A frame's layers, with its bars as layers too: over another picture, they are not there by themselves. */
function opaqueLayers(frame: VideoFrame): readonly Layer[] {
  if (hasAlpha(frame)) return frame.layers;
  const [base] = frame.layers;
  const solid = base && !FORMATS[base.picture.shape.format].alpha;
  const { x, y, width, height } = (solid && overlap(base.to ?? whole(frame), whole(frame))) ||
    { x: 0, y: 0, width: 0, height: 0 };
  const bars = [
    { x: 0, y: 0, width: frame.width, height: y },
    { x: 0, y: y + height, width: frame.width, height: frame.height - y - height },
    { x: 0, y, width: x, height },
    { x: x + width, y, width: frame.width - x - width, height },
  ].filter((bar) => bar.width > 0 && bar.height > 0);
  return [...bars.map((to) => ({ picture: blackPixel(), to })), ...frame.layers];
}

/** Edges on even columns share no chroma with what is beside them, and on even rows keep their fields. */
function aligned({ x, y, width, height }: Rect, interlaced: boolean): Rect {
  const snap = (value: number, step: number): number => step * Math.round(value / step);
  const [left, top] = [snap(x, 2), snap(y, interlaced ? 2 : 1)];
  return { x: left, y: top, width: snap(width, 2), height: snap(height, interlaced ? 2 : 1) };
}

/** The layers that show a frame at a placement. They borrow its pictures. */
export function arrange(frame: VideoFrame, placement: Placement): Layer[] {
  const { x = 0, y = 0, width = frame.width, height = frame.height, opacity = 1 } = placement;
  const { cropLeft = 0, cropRight = 0, cropTop = 0, cropBottom = 0 } = placement;
  const interlaced = frame.info.scan !== "progressive";
  const place = aligned({ x, y, width, height }, interlaced);
  const near = aligned({
    x: place.width * cropLeft,
    y: place.height * cropTop,
    width: place.width * (1 - cropRight),
    height: place.height * (1 - cropBottom),
  }, interlaced);
  const shown = {
    x: place.x + near.x,
    y: place.y + near.y,
    width: near.width - near.x,
    height: near.height - near.y,
  };
  if (shown.width <= 0 || shown.height <= 0 || opacity <= 0) return [];
  return placeLayers(opaqueLayers(frame), frame, mapRect(shown, place, whole(frame)), shown)
    .map((layer) => opacity >= 1 ? layer : { ...layer, opacity: (layer.opacity ?? 1) * opacity });
}
