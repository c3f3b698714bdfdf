/** The muxers, from one table. */
import type { MediaBuffer } from "../../core/buffer.ts";
import type { PadTemplates } from "../../core/declaration.ts";
import { defineElement, type ElementFactory } from "../../core/define.ts";
import { Muxer } from "../../ffi/codec/muxer.ts";
import { RAW_AUDIO } from "../../media/audio-chunk.ts";
import { ByteChunk } from "../../media/byte-chunk.ts";
import { Caps } from "../../core/caps.ts";
import { keepFirstFormat, mux, muxerPads, TAGS_OPTION } from "./muxing.ts";

const OPTIONS = { tags: TAGS_OPTION } as const;
const INTEGERS = ["S24LE", "S16LE", "S32LE"] as const;

// Without a way back to the header, QuickTime must be written in fragments.
const FRAGMENTED = "movflags=frag_keyframe+empty_moov+delay_moov+default_base_moof";

function defineMuxer(
  name: string,
  what: string,
  format: string,
  type: string,
  inputs: PadTemplates,
): ElementFactory<MediaBuffer, ByteChunk, typeof OPTIONS, unknown> {
  const caps = Caps.from(type);
  return defineElement(
    {
      name,
      description: `Writes streams as ${what}.`,
      kind: "muxer",
      options: OPTIONS,
      inputs,
      outputs: { src: caps },
    },
    (self) => ({
      accepts: keepFirstFormat,
      async *stream(_: AsyncIterable<MediaBuffer>, run) {
        await self.linked(run.signal);
        const rewritable = self.output().query("rewritable") ?? false;
        using muxer = new Muxer(format, { rewritable });
        const options = !rewritable && type === "video/quicktime" ? FRAGMENTED : "";
        for await (const time of mux(self, muxer, self.options.tags, options)) {
          for (const { data, offset } of muxer.output()) {
            yield new ByteChunk(data, { caps, offset, time });
          }
        }
      },
    }),
  );
}

export const mp4Mux = defineMuxer("mp4mux", "MP4", "mp4", "video/quicktime", muxerPads({}));
export const qtMux = defineMuxer(
  "qtmux",
  "QuickTime",
  "mov",
  "video/quicktime",
  muxerPads({ pcm: INTEGERS, v210: true }),
);
export const matroskaMux = defineMuxer(
  "matroskamux",
  "Matroska",
  "matroska",
  "video/x-matroska",
  muxerPads({ pcm: [...INTEGERS, "F32LE"], v210: true }),
);
export const webmMux = defineMuxer("webmmux", "WebM", "webm", "video/x-matroska", muxerPads({}));
export const mxfMux = defineMuxer(
  "mxfmux",
  "MXF OP1a",
  "mxf",
  "application/mxf",
  muxerPads({ pcm: ["S24LE", "S16LE"] }),
);
export const mpegtsMux = defineMuxer(
  "mpegtsmux",
  "an MPEG transport stream",
  "mpegts",
  "video/mpegts",
  muxerPads({}),
);
export const aviMux = defineMuxer(
  "avimux",
  "AVI",
  "avi",
  "video/x-msvideo",
  muxerPads({ pcm: INTEGERS, v210: true }),
);
export const flvMux = defineMuxer("flvmux", "FLV", "flv", "video/x-flv", muxerPads({}));
export const oggMux = defineMuxer("oggmux", "Ogg", "ogg", "application/ogg", muxerPads({}));
export const wavEnc = defineMuxer("wavenc", "WAV", "wav", "audio/x-wav", { sink: RAW_AUDIO });
