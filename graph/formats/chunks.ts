/** A stream of bytes. Each chunk lasts until the next is asked for. */
export type Chunks = AsyncGenerator<Buffer>;

export const CHUNK_BYTES = 1 << 20;

/** The first chunk, and the chunks from `skip(first)` bytes on. */
export async function peek(chunks: Chunks, skip = (_: Buffer): number => 0): Promise<[Buffer, Chunks]> {
  const first: Buffer = (await chunks.next()).value ?? Buffer.alloc(0);
  async function* all(): Chunks {
    try {
      yield first.subarray(skip(first));
      yield* chunks;
    } finally {
      await chunks.return(null);
    }
  }
  return [first, all()];
}

export const startsWith = (bytes: Buffer, hex: string): boolean => bytes.toString("hex", 0, hex.length / 2) === hex;
