// Empty buffers through five of a script's own generators.
//   generators.ts COUNT
import { type ByteChunk, pipeline } from "airchain";
import { fakeSink, fakeSrc } from "airchain/elements";

async function* pass(buffers: AsyncIterable<ByteChunk>): AsyncIterable<ByteChunk> {
  for await (const buffer of buffers) yield buffer;
}

const source = fakeSrc({ numBuffers: Number(Deno.args[0]) });
await pipeline(source, pass, pass, pass, pass, pass, fakeSink()).run();
