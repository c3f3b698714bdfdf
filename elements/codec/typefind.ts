import { Caps } from "../../core/caps.ts";
import { defineElement } from "../../core/define.ts";
import { ByteChunk } from "../../media/byte-chunk.ts";
import { piecesOf } from "../io/streams/base.ts";
import { bytesAt, findType, type Found } from "./find-type.ts";

declare module "../../core/messages.ts" {
  interface MessageTypes {
    /** `typefind` knows what its stream is. */
    "have-type": { readonly caps: Caps };
  }
}

export const typeFind = defineElement({
  name: "typefind",
  description: "Finds what bytes are by their content, posts that, and gives them those caps.",
  kind: "flow",
  inputs: { sink: Caps.ANY },
  outputs: { src: Caps.ANY },
}, (self) => {
  let finding: Promise<Found> | undefined;
  let found: Found | undefined;
  const find = (): Promise<Found> =>
    finding ??= findType(bytesAt(self.input()), self.task?.run.signal).then((result) => {
      self.post({ type: "have-type", caps: result.caps });
      return found = result;
    });
  return {
    accepts: () => Caps.ANY,
    answers: { stream: () => found?.bytes },
    stream(_: AsyncIterable<ByteChunk>, { signal }): AsyncIterable<ByteChunk> {
      if (!found?.bytes.seekable) finding = found = undefined;
      return (async function* () {
        const { caps, bytes } = await find();
        if (bytes.seekable) bytes.seek(0);
        for await (const data of piecesOf(bytes, 65536, signal)) {
          yield new ByteChunk(data, { caps });
        }
      })();
    },
    open: (resources) => resources.defer(() => finding = found = undefined),
    api: {
      /** Finds the type now, before anything is linked behind it. The pipeline must be running. */
      find: async (): Promise<Caps> => (await find()).caps,
    },
  };
});
