/** xz, of one stream or several, by XZ Embedded in WebAssembly. */
import xz from "xz-decompress";
import { InputError } from "../../core/errors.js";
import { type Chunks, copies, peek } from "../chunks.js";

const SHA_256 = 10;

export async function* unxz(packed: Chunks, name: string): Chunks {
  const [first, chunks] = await peek(packed);
  if (first[7] === SHA_256)
    throw new InputError(`${name}: this xz file has a SHA-256 check, which is not read. Unpack it first: xz -dk FILE`);
  const pieces = copies(chunks);
  const input = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const output: AsyncIterable<Uint8Array> = new xz.XzReadableStream(input);
  for await (const bytes of output) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
