/** The demuxers: one element for each container in the table, and one for all the rest. */
import type { ByteStream } from "../../core/byte-stream.ts";
import { Caps } from "../../core/caps.ts";
import { defineElement } from "../../core/define.ts";
import type { Element } from "../../core/element.ts";
import { schemeOf } from "../../core/registry.ts";
import { Demuxer } from "../../ffi/codec/demuxer.ts";
import { NativeError } from "../../ffi/library.ts";
import { UNTYPED } from "../../media/byte-chunk.ts";
import { BaseStream } from "../io/streams/base.ts";
import { fileStream } from "../io/streams/file.ts";
import { httpStream } from "../io/streams/http.ts";
import { type Container, demuxing, STREAM_PADS } from "./demuxing.ts";
import { endsAbruptly } from "./file-ends.ts";
import { bytesAt, findType, notMedia } from "./find-type.ts";
import { CONTAINERS, OTHER_CONTAINER } from "./media-types.ts";

/** Opens a part of an HLS playlist. One from the network may never name a file. */
function openPart(playlist: ByteStream, url: string, signal: AbortSignal): Promise<ByteStream> {
  const scheme = schemeOf(url);
  if (scheme === "http" || scheme === "https") return httpStream(url, { signal });
  if (scheme === "file" && schemeOf(playlist.name) === "file") return fileStream(url);
  return Promise.reject(notMedia(playlist, `it refers to "${url}", which a playlist may not.`));
}

/** The container in a stream of bytes, which must be of one of the `expected` types. */
export async function containerIn(
  stream: ByteStream,
  expected: Caps,
  signal: AbortSignal,
): Promise<Container> {
  const { caps, format, bytes } = await findType(stream, signal);
  if (!format || caps.intersect(expected).isEmpty) {
    throw notMedia(
      bytes,
      `it is ${
        caps.get("format") ?? caps.name
      }, and not ${expected.name}. decodebin reads any type.`,
    );
  }
  const openNested = format === "hls" ? openPart.bind(null, bytes) : undefined;
  const foreign = !(bytes instanceof BaseStream);
  return {
    seekable: bytes.seekable,
    endsAbruptly: (signal) => endsAbruptly(bytes, format, signal),
    async open(signal) {
      try {
        const demuxer = await Demuxer.open({ bytes, foreign, format, openNested }, signal);
        if (
          demuxer.streams.some(({ format }) =>
            format.width || format.channels || format.media === "subtitle"
          )
        ) return demuxer;
        await demuxer[Symbol.asyncDispose]();
        throw notMedia(
          bytes,
          "it has no picture or sound that FFmpeg can read. Give a clip, such as an MP4.",
        );
      } catch (cause) {
        if (!(cause instanceof NativeError)) throw cause;
        throw notMedia(
          bytes,
          `it is damaged, or not media (${cause.message}). Check that it was copied whole.`,
          cause,
        );
      }
    },
  };
}

function defineDemuxer(name: string, description: string, caps: Caps, rank: number): void {
  const inputs = { sink: caps.union(UNTYPED) };
  defineElement(
    { name, description, kind: "demuxer", rank, inputs, outputs: STREAM_PADS },
    (self: Element) => demuxing(self, (signal) => containerIn(bytesAt(self.input()), caps, signal)),
  );
}

for (const [format, [caps, name]] of Object.entries(CONTAINERS)) {
  defineDemuxer(
    name,
    `Splits ${format.split(",").slice(0, 2).join(" or ")} into its streams.`,
    Caps.from(caps),
    256,
  );
}
defineDemuxer(
  "avdemux",
  "Splits any file that FFmpeg reads into its streams.",
  Caps.from([OTHER_CONTAINER, ...Object.values(CONTAINERS).map(([caps]) => caps)].join("; ")),
  64,
);
