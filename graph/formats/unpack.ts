/** Undoes a file's compression and encoding, each recognised by its first bytes. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../core/errors.js";
import type { InputFile } from "../core/types.js";

type Chunks = AsyncGenerator<Buffer>;
const CHUNK_BYTES = 1 << 20;

export interface Unpacked {
  /** The file's size, and how much of it has been read. */
  readonly size: number;
  position(): number;
  readonly compression: string | null;
  /** Null where nothing marks or names the encoding, and the bytes are passed on as they are. */
  readonly encoding: string | null;
  /** The next bytes, which last until the next call, or null at the end. */
  next(): Promise<Buffer | null>;
  close(): Promise<void>;
}

export async function unpack(file: InputFile, namedEncoding?: string): Promise<Unpacked> {
  const descriptor = open(file);
  let position = 0;
  async function* raw(): Chunks {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let read = readSync(descriptor, buffer); read > 0; read = readSync(descriptor, buffer)) {
      position += read;
      yield buffer.subarray(0, read);
    }
  }
  try {
    const { name: compression, chunks: bytes } = await decompress(raw(), file);
    const { name: encoding, chunks } = await decode(bytes, namedEncoding, file);
    return {
      size: fstatSync(descriptor).size,
      position: () => position,
      compression,
      encoding,
      next: async () => (await chunks.next()).value ?? null,
      close: async () => {
        await chunks.return(null);
        closeSync(descriptor);
      },
    };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

function open({ path, name }: InputFile): number {
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`${name}: ${code === "ENOENT" ? "there is no such file" : message}`);
  }
  if (!fstatSync(descriptor).isDirectory()) return descriptor;
  closeSync(descriptor);
  throw new InputError(`${name}: this is a folder; expected a file`);
}

/** The first chunk, and the chunks from `skip(first)` bytes on. */
async function peek(chunks: Chunks, skip = (_: Buffer): number => 0): Promise<[Buffer, Chunks]> {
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

const startsWith = (bytes: Buffer, hex: string): boolean => bytes.toString("hex", 0, hex.length / 2) === hex;

async function decompress(raw: Chunks, file: InputFile): Promise<{ name: string | null; chunks: Chunks }> {
  const [first, chunks] = await peek(raw);
  if (!startsWith(first, "1f8b")) return { name: null, chunks };
  return {
    name: "gzip",
    chunks: through(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), `${file.name}: this gzip file`),
  };
}

async function* through(chunks: Chunks, decoder: NodeJS.ReadWriteStream, subject: string): Chunks {
  async function* copies(): Chunks {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  const input = Readable.from(copies(), { highWaterMark: 1 });
  input.on("error", (error) => decoder.emit("error", error));
  try {
    yield* new Readable().wrap(input.pipe(decoder));
  } catch (error) {
    throw new InputError(`${subject} is truncated or damaged (${(error as Error).message})`);
  } finally {
    input.destroy();
  }
}

const MARKS = { efbbbf: "utf-8", fffe0000: "utf-32le", "0000feff": "utf-32be", fffe: "utf-16le", feff: "utf-16be" };

async function decode(
  bytes: Chunks,
  named: string | undefined,
  file: InputFile,
): Promise<{ name: string | null; chunks: Chunks }> {
  const markOf = (first: Buffer): [string, string] | undefined =>
    Object.entries(MARKS).find(([hex]) => startsWith(first, hex));
  const [first, chunks] = await peek(bytes, (start) => (markOf(start)?.[0].length ?? 0) / 2);
  const name = markOf(first)?.[1] ?? named?.toLowerCase() ?? unmarkedUtf16(first);
  if (name === null || /^utf-?8$/.test(name)) return { name: name && "utf-8", chunks };
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(name)) throw new InputError(`${file.name}: there is no encoding named "${name}"`);
  const decoder = iconv.getDecoder(name);
  async function* decoded(): Chunks {
    for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
    yield Buffer.from(decoder.end() ?? "");
  }
  return { name, chunks: decoded() };
}

/** Mostly ASCII text in UTF-16 has a zero in every second byte. */
function unmarkedUtf16(first: Buffer): string | null {
  const head = first.subarray(0, 256);
  const zeros = (parity: number): number => head.filter((byte, at) => at % 2 === parity && byte === 0).length;
  if (zeros(0) === 0 && zeros(1) > 0.4 * head.length) return "utf-16le";
  return zeros(1) === 0 && zeros(0) > 0.4 * head.length ? "utf-16be" : null;
}
