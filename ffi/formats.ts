/** The pixel formats, under GStreamer's names, and how each lies in memory. */
import * as c from "./generated/picture.ts";

/** A layout of pixels in memory, as GStreamer names it. */
export type PixelFormat =
  | "v210"
  | "UYVY"
  | "I420"
  | "Y42B"
  | "Y444"
  | "I420_10LE"
  | "I422_10LE"
  | "Y444_10LE"
  | "A444_10LE"
  | "BGRA"
  | "r210"
  | "NV12"
  | "YUY2"
  | "GRAY8"
  | "RGB"
  | "BGR"
  | "RGBA"
  | "BGRx";

/** The bytes that a row of `width` pixels takes, and how many picture rows share one of them. */
type PlaneShape = readonly [rowBytes: (width: number) => number, rowsShared: number];

export interface FormatInfo {
  readonly planes: readonly PlaneShape[];
  /** Its `ac_format`. A format without one is converted by FFmpeg. */
  readonly native?: number;
  /** FFmpeg's name, where FFmpeg has it as a pixel format and not as a codec. */
  readonly ffmpeg?: string;
  readonly rgb?: boolean;
  readonly alpha?: boolean;
}

/** A plane whose rows are groups of `pixels` in `bytes`. */
function plane(bytes: number, pixels = 1, rowsShared = 1): PlaneShape {
  return [(width) => Math.ceil(width / pixels) * bytes, rowsShared];
}

function planar(bytes: number, across: number, down: number): PlaneShape[] {
  return [plane(bytes), plane(bytes, across, down), plane(bytes, across, down)];
}

export const FORMATS: Readonly<Record<PixelFormat, FormatInfo>> = {
  v210: { planes: [plane(128, 48)], native: c.AC_FORMAT_V210 },
  UYVY: { planes: [plane(4, 2)], native: c.AC_FORMAT_UYVY, ffmpeg: "uyvy422" },
  I420: { planes: planar(1, 2, 2), native: c.AC_FORMAT_I420, ffmpeg: "yuv420p" },
  Y42B: { planes: planar(1, 2, 1), native: c.AC_FORMAT_I422, ffmpeg: "yuv422p" },
  Y444: { planes: planar(1, 1, 1), native: c.AC_FORMAT_I444, ffmpeg: "yuv444p" },
  I420_10LE: { planes: planar(2, 2, 2), native: c.AC_FORMAT_I420_10, ffmpeg: "yuv420p10le" },
  I422_10LE: { planes: planar(2, 2, 1), native: c.AC_FORMAT_I422_10, ffmpeg: "yuv422p10le" },
  Y444_10LE: { planes: planar(2, 1, 1), native: c.AC_FORMAT_I444_10, ffmpeg: "yuv444p10le" },
  A444_10LE: {
    planes: [...planar(2, 1, 1), plane(2)],
    native: c.AC_FORMAT_A444_10,
    ffmpeg: "yuva444p10le",
    alpha: true,
  },
  BGRA: { planes: [plane(4)], native: c.AC_FORMAT_BGRA, ffmpeg: "bgra", rgb: true, alpha: true },
  r210: { planes: [plane(256, 64)], native: c.AC_FORMAT_R210, rgb: true },
  NV12: { planes: [plane(1), plane(2, 2, 2)], ffmpeg: "nv12" },
  YUY2: { planes: [plane(4, 2)], ffmpeg: "yuyv422" },
  GRAY8: { planes: [plane(1)], ffmpeg: "gray" },
  RGB: { planes: [plane(3)], ffmpeg: "rgb24", rgb: true },
  BGR: { planes: [plane(3)], ffmpeg: "bgr24", rgb: true },
  RGBA: { planes: [plane(4)], ffmpeg: "rgba", rgb: true, alpha: true },
  BGRx: { planes: [plane(4)], ffmpeg: "bgr0", rgb: true },
};

export const PIXEL_FORMATS: readonly PixelFormat[] = Object.keys(FORMATS) as PixelFormat[];
