import { PictureStruct } from "./generated/picture.ts";
import type { Picture } from "./picture.ts";
import { pixels } from "./pixels.ts";

/** The settings of a processing amplifier. `lift` is in whites, and `hue` in radians. */
export interface Adjustment {
  readonly gain: number;
  readonly lift: number;
  readonly saturation: number;
  readonly hue: number;
}

/** Changes a writable, planar Y'CbCr picture in place. */
export async function adjust(
  picture: Picture,
  { gain, lift, saturation, hue }: Adjustment,
): Promise<void> {
  using held = picture.retain();
  await pixels().adjust(PictureStruct.encode(held.describe()), gain, lift, saturation, hue);
}
