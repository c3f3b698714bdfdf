// Clips whose frames show their own number, with a beep at known frames, made and read by ffmpeg.
import { ffmpeg, run, words } from "./programs.ts";
import { count } from "./pipelines.ts";

const BITS = 10;
const [WIDTH, HEIGHT] = [160, 90];
export const BEEP_EVERY = 10;

/** Each bit of the number is a column, white or black. */
function picture(number) {
  const row = count(WIDTH, (x) => number >> Math.floor(x * BITS / WIDTH) & 1 ? 255 : 0);
  return new Uint8Array(WIDTH * HEIGHT).map((_, i) => row[i % WIDTH]);
}

/**
 * Writes a clip of `frames` at `rate` ([30000, 1001]). 10 ms of tone start with frames 5, 15, 25
 * and so on. `options` are ffmpeg's, for the output.
 */
export async function makeNumbered(
  path,
  { rate: [over, under = 1], frames, sampleRate = 48000, options = [] },
) {
  const sound = new Float32Array(Math.round(frames * under / over * sampleRate));
  for (let frame = BEEP_EVERY / 2; frame < frames; frame += BEEP_EVERY) {
    const first = Math.round(frame * under / over * sampleRate);
    for (let i = 0; i < sampleRate / 100; i++) {
      sound[first + i] = 0.8 * Math.sin(2 * Math.PI * 2000 * i / sampleRate);
    }
  }
  await Deno.writeFile(`${path}.f32`, new Uint8Array(sound.buffer));
  await run(
    "ffmpeg",
    words`
    -v error -y -f rawvideo -pix_fmt gray -s ${WIDTH}x${HEIGHT} -r ${over}/${under} -i -
    -f f32le -ar ${sampleRate} -i ${path}.f32 -pix_fmt yuv420p ${options} ${path}`,
    {
      input: await new Blob(count(frames, picture)).bytes(),
    },
  );
  return path;
}

const numberIn = (levels) =>
  levels.reduce((sum, level, bit) => sum + (level > 128 ? 2 ** bit : 0), 0);

/** The number in each frame of a file, or in each field: "tb" is top first, and "bt" bottom first. */
export async function readNumbers(path, { fields } = {}) {
  const filter = `${
    fields ? `setfield=${fields[0]}ff,separatefields,` : ""
  }crop=iw:8,scale=${BITS}:1:flags=area,format=gray`;
  const { bytes } = await ffmpeg`-i ${path} -vf ${filter} -fps_mode passthrough -f rawvideo -`;
  return count(bytes.length / BITS, (i) => numberIn(bytes.subarray(i * BITS, (i + 1) * BITS)));
}

/** The number in a frame. */
export async function numberOf(frame) {
  using grey = frame.derive({ caps: frame.caps.with({ format: "Y444" }) });
  const [{ data, stride }] = await grey.read();
  return numberIn(
    count(
      BITS,
      (bit) => data[(frame.height >> 1) * stride + Math.floor((bit + 0.5) * frame.width / BITS)],
    ),
  );
}

/** The first channel of a file, at its own rate. */
export async function readSound(path) {
  const { bytes } = await ffmpeg`-i ${path} -af pan=mono|c0=c0 -f f32le -`;
  return new Float32Array(bytes.slice().buffer);
}

/** The seconds at which beeps start in 48 kHz sound. */
export function beepsIn(samples) {
  const times = [];
  for (let i = 0; i < samples.length; i++) {
    if (Math.abs(samples[i]) < 0.3) continue;
    times.push(i / 48000);
    i += 2400;
  }
  return times;
}
