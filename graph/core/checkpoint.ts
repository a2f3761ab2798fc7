import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { substitute } from "./substitute.js";

/** Where a job keeps its checkpoints. Plain data, so that threads can open the same place. */
export interface CheckpointPlace {
  readonly directory: string;
  /** The least time between two writes that the job is free to skip. */
  readonly intervalSeconds: number;
}

/** An append-only list of finished units of work. Every thread opens its own, under one name. */
export interface Journal<T> {
  /** Records a unit. It reaches the disk with the first `append` or `flush` after a write is due. */
  append(entry: T): void;
  /** Writes what is held back, if a write is due. Call it before a unit that may take long. */
  flush(): void;
}

const MAGIC = Buffer.from("WKCP");
const VERSION = 1;
const DIGEST_BYTES = 20;
const HEADER_BYTES = MAGIC.length + 1 + DIGEST_BYTES;
/** Node hashes and reads less than 2 GiB at once. This leaves room for what lies around a value's arrays. */
const MOST_ARRAY_BYTES = 2 ** 31 - 2 ** 27;

/**
 * Work that outlives the process. Values are anything that structured cloning takes, typed arrays included.
 * Each write is one file, put in place by a rename and carrying a checksum: a torn or damaged one reads as absent,
 * so its work is done again. Without a place, nothing is kept, and nor is a value of about 2 GiB or more.
 */
export class Checkpoint {
  static readonly none = new Checkpoint(null);
  private lastWrite = performance.now();
  private sections = 0;

  constructor(readonly place: CheckpointPlace | null) {}

  /** Whether enough time has passed since the last write for another to be worth its cost. */
  get due(): boolean {
    return this.place !== null && performance.now() - this.lastWrite >= 1000 * this.place.intervalSeconds;
  }

  /** A place of its own for one step of the job. Steps are told apart by their order, so a name may come twice. */
  section(name: string): Checkpoint {
    if (this.place === null) return this;
    const directory = join(this.place.directory, `${this.sections++}-${encodeURIComponent(name)}`);
    return new Checkpoint({ ...this.place, directory });
  }

  /** The last value saved under this name, if it is whole. Its typed arrays are not in shared memory. */
  load<T>(name: string): T | undefined {
    return this.read<T>(`${encodeURIComponent(name)}.state`);
  }

  /** Replaces the value under this name. */
  save(name: string, value: unknown): void {
    this.write(`${encodeURIComponent(name)}.state`, value);
  }

  /** Opens a journal for writing. */
  journal<T>(name: string): Journal<T> {
    let held: T[] = [];
    const flush = (): void => {
      if (held.length === 0 || !this.due) return;
      this.write(`${encodeURIComponent(name)}@${randomUUID()}.journal`, held);
      held = [];
    };
    const append = (entry: T): void => {
      if (this.place === null) return;
      held.push(entry);
      flush();
    };
    return { append, flush };
  }

  /** The whole entries of every journal of this name, in no set order. Any may be missing, or present twice. */
  *replay<T>(name: string): Generator<T> {
    if (this.place === null) return;
    mkdirSync(this.place.directory, { recursive: true });
    for (const file of readdirSync(this.place.directory)) {
      if (file.startsWith(`${encodeURIComponent(name)}@`) && file.endsWith(".journal"))
        yield* this.read<T[]>(file) ?? [];
    }
  }

  private write(file: string, value: unknown): void {
    if (this.place === null || arrayBytesOf(value) > MOST_ARRAY_BYTES) return;
    const body = serialize(value);
    const path = join(this.place.directory, file);
    const partial = `${path}.${randomUUID()}.partial`;
    mkdirSync(this.place.directory, { recursive: true });
    writeFileSync(partial, Buffer.concat([MAGIC, Buffer.of(VERSION), digest(body), body]));
    renameSync(partial, path);
    this.lastWrite = performance.now();
  }

  private read<T>(file: string): T | undefined {
    if (this.place === null) return undefined;
    try {
      const bytes = readFileSync(join(this.place.directory, file));
      const body = bytes.subarray(HEADER_BYTES);
      const header = Buffer.concat([MAGIC, Buffer.of(VERSION), digest(body)]);
      return header.equals(bytes.subarray(0, HEADER_BYTES)) ? (deserialize(body) as T) : undefined;
    } catch {
      return undefined;
    }
  }
}

function arrayBytesOf(value: unknown): number {
  let bytes = 0;
  substitute(value, (part) => {
    if (ArrayBuffer.isView(part)) bytes += part.byteLength;
    return undefined;
  });
  return bytes;
}

function digest(body: Uint8Array): Buffer {
  return createHash("sha1").update(body).digest();
}
