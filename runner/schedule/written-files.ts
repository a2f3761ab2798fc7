/**
 * Tells the files that programs write, as in `--log=run.log`, from those that they read. A file is a program's own if
 * it appears during a task, or changes during the task in two runs in a row. While it stays as the program left it, it
 * counts as it was before, so that a task does not outdate itself.
 */
import { randomUUID } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stampOf } from "../store/file-hashes.js";

interface Entry {
  /** As the task left it. */
  readonly stamp: string;
  /** What it counts as: empty for no file. Missing while it is not known to be the program's own. */
  readonly before?: string;
}

export class WrittenFiles {
  private readonly path: string | undefined;
  private readonly earlier: Record<string, Entry | undefined>;
  private readonly changes: Record<string, Entry | undefined> = {};

  constructor(cache: string | undefined) {
    this.path = cache && join(cache, "written.json");
    this.earlier = this.load();
  }

  hashBefore(path: string, stamp: string): string | undefined {
    return this.earlier[path]?.stamp === stamp ? this.earlier[path].before : undefined;
  }

  /** Returns whether the file is the program's own. */
  noteChanged(path: string, before: { stamp: string; sha256: string }): boolean {
    const own = before.stamp === "" || this.earlier[path]?.stamp === before.stamp;
    this.changes[path] = { stamp: stampOf(path), before: own ? before.sha256 : undefined };
    return own;
  }

  noteUnchanged(path: string): void {
    if (path in this.earlier && this.earlier[path]?.before === undefined) this.changes[path] = undefined;
  }

  save(): void {
    if (this.path === undefined || Object.keys(this.changes).length === 0) return;
    const partial = `${this.path}.${randomUUID()}.partial`;
    writeFileSync(partial, JSON.stringify({ ...this.load(), ...this.changes }));
    renameSync(partial, this.path);
  }

  /** Losing this record costs only reruns. */
  private load(): Record<string, Entry> {
    try {
      return { ...JSON.parse(readFileSync(this.path ?? "", "utf8")) };
    } catch {
      return {};
    }
  }
}
