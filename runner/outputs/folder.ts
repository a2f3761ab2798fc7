/** The output folder. A file appears whole or not at all, and only files that wellknit wrote are ever replaced. */
import { createHash, randomUUID } from "node:crypto";
import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate as yieldTurn } from "node:timers/promises";
import { writeAll } from "../../graph/formats/artifact.js";
import { SpecError } from "../spec/faults.js";
import { stampOf } from "../store/file-hashes.js";

/** Holds the manifest and half-written files, out of the way of the results. */
const OWN_FOLDER = ".wellknit-out";
const MOST_NAMED = 5;
const ABANDONED_MILLISECONDS = 60_000;

/** For each file that is ours: what it was made from, and its stamp. Empty for one that is yet to be written. */
type Manifest = Record<string, { source?: string; stamp?: string }>;

export class OutputFolder {
  private readonly manifestPath: string;
  private readonly manifest: Manifest;
  private inputs = new Set<string>();

  constructor(
    readonly path: string,
    private readonly signal?: AbortSignal,
  ) {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new SpecError(`${path} is a file. Give a folder as --out`);
    this.manifestPath = join(path, OWN_FOLDER, "manifest.json");
    this.manifest = this.readManifest();
  }

  /** Refuses, before anything runs, to replace an input or a file that is not ours. Then takes the names. */
  reserve(names: readonly string[], inputs: readonly string[]): void {
    const present = names.filter((name) => lstatSync(join(this.path, name), { throwIfNoEntry: false }) !== undefined);
    this.inputs = new Set(inputs.filter((input) => existsSync(input)).map((input) => realpathSync(input)));
    if (existsSync(this.path) && this.inputs.has(realpathSync(this.path)))
      throw new SpecError(
        `${this.path} is an input of this run, and its output would become parts of it. Give another --out`,
      );
    const input = present.find(
      (name) => existsSync(join(this.path, name)) && this.inputs.has(realpathSync(join(this.path, name))),
    );
    if (input !== undefined)
      throw new SpecError(
        `${join(this.path, input)} is an input of this run, and would be replaced by its output. Give another --out`,
      );
    const foreign = present.filter((name) => !Object.hasOwn(this.manifest, name));
    if (foreign.length > 0) {
      const lines = foreign
        .slice(0, MOST_NAMED)
        .map(
          (name) =>
            `${join(this.path, name)} was not written by wellknit, and would be replaced. Move it, or give another --out`,
        );
      throw new SpecError(lines.join("\n"));
    }
    this.sweep();
    if (names.every((name) => Object.hasOwn(this.manifest, name))) return;
    for (const name of names) this.manifest[name] ??= {};
    this.saveManifest();
  }

  /** Whether the file is there, untouched, as it was made from `source`. */
  isCurrent(name: string, source: string): boolean {
    const entry = this.manifest[name];
    return entry?.source === source && entry.stamp === stampOf(join(this.path, name));
  }

  async write(name: string, source: string, pieces: Iterable<Uint8Array>): Promise<void> {
    const path = join(this.path, name);
    await writeWhole(path, this.partialPath(), pieces, this.signal);
    this.manifest[name] = { source, stamp: stampOf(path) };
  }

  async writeText(name: string, text: string): Promise<void> {
    const source = createHash("sha1").update(text).digest("hex");
    if (!this.isCurrent(name, source)) await this.write(name, source, [Buffer.from(text)]);
  }

  /** Removes a file of ours that an older result was made into, unless the user has changed it or the run reads it. */
  retire(name: string, currentSource: string): void {
    const source = this.manifest[name]?.source;
    if (source === undefined || source === currentSource || !this.isCurrent(name, source)) return;
    if (this.inputs.has(realpathSync(join(this.path, name)))) return;
    rmSync(join(this.path, name));
    this.manifest[name] = {};
  }

  /** The folders with a task's results, other than the given ones. */
  otherResults(folders: readonly string[]): string[] {
    const own = new Set(folders);
    return Object.keys(this.manifest)
      .filter((name) => name.endsWith("/summary.json") && !own.has(dirname(name)) && existsSync(join(this.path, name)))
      .map((name) => dirname(name));
  }

  /** Gives up the names that were taken and never written. */
  close(): void {
    for (const [name, { source }] of Object.entries(this.manifest)) {
      if (source === undefined && !existsSync(join(this.path, name))) delete this.manifest[name];
    }
    this.saveManifest();
  }

  private partialPath(): string {
    mkdirSync(dirname(this.manifestPath), { recursive: true });
    return join(this.path, OWN_FOLDER, `${randomUUID()}.partial`);
  }

  private sweep(): void {
    const folder = dirname(this.manifestPath);
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      const age = Date.now() - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
      if (name.endsWith(".partial") && age > ABANDONED_MILLISECONDS) rmSync(join(folder, name), { force: true });
    }
  }

  private readManifest(): Manifest {
    try {
      return JSON.parse(readFileSync(this.manifestPath, "utf8")).files ?? {};
    } catch {
      return {};
    }
  }

  /** Another run may have written into the folder meanwhile. Its files stay ours. */
  private saveManifest(): void {
    const others = Object.entries(this.readManifest()).filter(([name]) => existsSync(join(this.path, name)));
    const partial = this.partialPath();
    writeFileSync(partial, JSON.stringify({ version: 1, files: { ...Object.fromEntries(others), ...this.manifest } }));
    renameSync(partial, this.manifestPath);
  }
}

/** Writes to `partial`, and then renames it. */
export async function writeWhole(
  path: string,
  partial: string,
  pieces: Iterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  const file = openSync(partial, "w");
  try {
    try {
      let count = 0;
      for (const piece of pieces) {
        writeAll(file, piece);
        if (++count % 8 > 0) continue;
        await yieldTurn();
        signal?.throwIfAborted();
      }
    } finally {
      closeSync(file);
    }
    mkdirSync(dirname(path), { recursive: true });
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}
