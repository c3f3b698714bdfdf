import type { CanvasImageSource } from "../canvas/types.ts";
import { checkNumber } from "../complain.ts";
import { bitmapOf } from "../image.ts";
import { crossfade, CuedGraphic, type Graphic, phase } from "./graphic.ts";
import { checkCorner, type Corner, inCorner } from "./theme.ts";

/** Options for {@linkcode logoBug}. */
export interface LogoBugOptions {
  /** The logo. */
  readonly image: CanvasImageSource;
  /** Where it stands. Default: `"top-right"`. */
  readonly corner?: Corner;
  /** Its height, in 1080ths of the picture's. Default: 80. */
  readonly height?: number;
  /** From 0 to 1. Default: 0.85. */
  readonly opacity?: number;
}

/** A channel's logo, in a corner. */
export function logoBug(options: LogoBugOptions): Graphic<LogoBugOptions> {
  return new CuedGraphic<LogoBugOptions, Required<LogoBugOptions>>({
    name: "logoBug",
    defaults: { image: undefined, corner: "top-right", height: 80, opacity: 0.85 },
    seconds: [0.6, 0.6],
    check({ image, corner, height, opacity }) {
      bitmapOf(image);
      checkCorner("logoBug", corner);
      checkNumber("logoBug's height", height, 1, 972);
      checkNumber("logoBug's opacity", opacity, 0, 1);
    },
    paint(ctx, moment) {
      const [{ image, corner, height, opacity }, fade] = crossfade(moment);
      const scale = Math.min(height / image.height, moment.safe.width / image.width);
      const box = inCorner(
        corner,
        moment.safe,
        Math.floor(image.width * scale),
        image.height * scale,
      );
      ctx.globalAlpha *= opacity * fade * phase(moment.shown);
      ctx.drawImage(image, box.x, box.y, box.width, box.height);
    },
  }, options);
}
