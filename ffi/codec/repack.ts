import { FORMATS } from "../formats.ts";
import { PictureStruct } from "../generated/picture.ts";
import type { Picture } from "../picture.ts";
import { codec } from "./library.ts";

/** Copies a picture into another of its size and colour model, through libswscale. */
export async function repack(from: Picture, to: Picture): Promise<void> {
  using source = from.retain();
  using target = to.retain();
  await codec().repack(
    PictureStruct.encode(source.describe()),
    FORMATS[from.shape.format].ffmpeg ?? "",
    PictureStruct.encode(target.describe()),
    FORMATS[to.shape.format].ffmpeg ?? "",
  );
}
