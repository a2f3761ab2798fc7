/** gzip, bzip2 and zip, each recognised by its first bytes. An archive that ends early or fails its checksum is an error. */
import { pipeline, Readable } from "node:stream";
import { promisify } from "node:util";
import zlib from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import { InputError } from "../core/errors.js";
import type { InputFile } from "../core/types.js";
import { CHUNK_BYTES, type Chunks, peek, startsWith } from "./chunks.js";

export interface Decompressed {
  readonly compression: string | null;
  /** The name of the file inside a zip. */
  readonly member?: string;
  readonly chunks: Chunks;
}

const UNSUPPORTED = {
  fd377a585a00: "xz",
  "28b52ffd": "zstd",
  "377abcaf271c": "7z",
  "50415231": "Parquet",
  d0cf11e0: "Excel",
};

export async function decompress(
  raw: Chunks,
  file: InputFile,
  wanted: string | undefined,
  outer?: string,
): Promise<Decompressed> {
  const [first, chunks] = await peek(raw);
  const refusal = first.toString("latin1", 257, 263).match(/^ustar[\0 ]/)
    ? "tar"
    : Object.entries(UNSUPPORTED).find(([hex]) => startsWith(first, hex) && first.includes(0))?.[1];
  if (refusal !== undefined)
    throw new InputError(
      `${file.name}: this is ${outer ? `${outer} around ` : ""}a ${refusal} file. Unpack it, or export it as text, first`,
    );
  const inner = async (compression: string, inside: Chunks): Promise<Decompressed> => ({
    chunks: (
      await decompress(reporting(inside, `${file.name}: this ${compression} file`), file, undefined, compression)
    ).chunks,
    compression,
  });
  // One layer inside another happens, as with a .gz in a .zip. More is a file made to unpack for ever.
  if (outer !== undefined && outer !== "zip") return { compression: null, chunks };
  if (startsWith(first, "1f8b")) return inner("gzip", gunzip(chunks));
  if (/^BZh[1-9](1AY&SY|.rE8P)/.test(first.toString("latin1", 0, 10))) return inner("bzip2", bunzip(chunks));
  if (outer !== undefined || !(startsWith(first, "504b0304") || startsWith(first, "504b0506")))
    return { compression: null, chunks };
  const { name, content } = await openMember(file, wanted);
  return { ...(await inner("zip", content)), member: name };
}

async function* reporting(chunks: Chunks, subject: string): Chunks {
  try {
    yield* chunks;
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${subject} is truncated or damaged (${(error as Error).message})`);
  }
}

/** A decoder may hold on to its input, and the reader reuses its buffer. Small pieces bound what one can unpack to. */
async function* copies(chunks: Chunks): Chunks {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += 1 << 16) yield Buffer.from(chunk.subarray(at, at + (1 << 16)));
}

async function* gunzip(chunks: Chunks): Chunks {
  // The pipeline passes any error on to its last stream, which is the one read.
  yield* pipeline(
    Readable.from(copies(chunks), { highWaterMark: 1 }),
    zlib.createGunzip({ chunkSize: CHUNK_BYTES }),
    () => {},
  );
}

/** This decoder works within `write` and `end`, and throws its errors from there. */
async function* bunzip(chunks: Chunks): Chunks {
  const decoder = (await import("unbzip2-stream")).default();
  const decoded: Buffer[] = [];
  decoder.on("data", (chunk: Buffer) => decoded.push(chunk));
  for await (const piece of copies(chunks)) {
    decoder.write(piece);
    yield* decoded.splice(0);
  }
  decoder.end();
  yield* decoded;
}

const NOT_DATA = /\/$|(^|\/)(__MACOSX\/|\.|(readme|licen[cs]e|citation|citing)[^/]*$)|\.(html?|md|pdf|png|jpe?g)$/i;

async function openMember(
  { path, name }: InputFile,
  wanted: string | undefined,
): Promise<{ name: string; content: Chunks }> {
  const { open } = (await import("yauzl")).default;
  let zip: ZipFile;
  const entries: Entry[] = [];
  try {
    zip = await promisify<string, { autoClose: boolean }, ZipFile>(open)(path, { autoClose: false });
    await new Promise((resolve, reject) =>
      zip
        .on("entry", (entry) => entries.push(entry))
        .on("end", resolve)
        .on("error", reject),
    );
  } catch (error) {
    throw new InputError(`${name}: this zip file is truncated or damaged (${(error as Error).message})`);
  }
  const names = entries.map((entry) => entry.fileName);
  const data = entries.filter(({ fileName }) =>
    wanted === undefined ? !NOT_DATA.test(fileName) : fileName === wanted,
  );
  if (data.length !== 1 || data[0].isEncrypted()) {
    zip.close();
    if (names.includes("[Content_Types].xml"))
      throw new InputError(`${name}: this is a spreadsheet or a document. Save it as CSV first`);
    const listing =
      names
        .filter((other) => !NOT_DATA.test(other))
        .slice(0, 10)
        .join(", ") || "no data";
    throw new InputError(
      data.length === 1
        ? `${name}: this zip file is encrypted`
        : `${name}: this zip file holds ${listing}. Set member to the one to read`,
    );
  }
  const [entry] = data;
  async function* content(): Chunks {
    try {
      let checksum = 0;
      for await (const chunk of await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
        // Node has had crc32 since 20.15.
        checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error("its checksum does not match");
    } finally {
      zip.close();
    }
  }
  return { name: entry.fileName, content: content() };
}
