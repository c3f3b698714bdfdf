import { paintable, withPixels } from "../../ffi/canvas/bitmap.ts";
import { canvas } from "../../ffi/canvas/library.ts";
import { paintList } from "../../ffi/canvas/list.ts";
import { TileStruct } from "../../ffi/generated/canvas.ts";
import { Handle } from "../../ffi/handle.ts";
import { insideOf } from "../../graphics/canvas/context.ts";

/** The display list of all that a context has drawn. */
export const listOf = (ctx) => insideOf(ctx).surface.wholeList();

/** The premultiplied BGRA that `paint` leaves on a clear picture. */
export function painted(paint, width: number, height: number) {
  using picture = paintable(width, height);
  withPixels(picture, (bytes) => bytes.fill(0));
  paint(picture);
  return withPixels(picture, (bytes) => bytes.slice());
}

/** The same, for a saved list. */
export function replay(file: Uint8Array) {
  const size = TileStruct.allocate();
  using list = new Handle(canvas().listLoad(file, BigInt(file.length), size), {
    what: "list",
    free: canvas().listFree,
  });
  const { width, height } = TileStruct.decode(size);
  return painted((picture) => paintList(list, picture), width, height);
}
