// Misuses the pixel library on purpose, in the way that the argument names, below all of the
// checks that keep a script from doing so. A sanitizer that is at work must notice.
import { adjust } from "../../ffi/adjust.ts";
import { compose } from "../../ffi/compose.ts";
import { PictureStruct } from "../../ffi/generated/picture.ts";
import { Picture } from "../../ffi/picture.ts";
import { pixels } from "../../ffi/pixels.ts";

// Large enough for the pool of threads, and for memory that would be mapped by hand.
const picture = Picture.allocate({ format: "Y444", width: 1920, height: 1080 });
await compose(picture, []);
const described = picture.describe();
const brighten = (bytes) => pixels().adjust(bytes, 1.1, 0, 1.1, 0);

const FAULTS = {
  "overflow": () => brighten(PictureStruct.encode({ ...described, height: 1081 })),
  "use after free"() {
    picture[Symbol.dispose]();
    return brighten(PictureStruct.encode(described));
  },
  "misaligned access"() {
    const bytes = new Uint8Array(PictureStruct.size + 1).subarray(1);
    bytes.set(PictureStruct.encode(described));
    return brighten(bytes);
  },
  async "data race"() {
    const settings = { gain: 1.1, lift: 0, saturation: 1.1, hue: 0 };
    // On a busy machine, one thread may happen to make both calls.
    for (let i = 0; i < 100; i++) await Promise.all([1, 2].map(() => adjust(picture, settings)));
  },
};
await FAULTS[Deno.args[0]]();
