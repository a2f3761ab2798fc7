/** The artifacts that a warm process keeps between tasks. Stages only read their inputs, so one copy serves them all. */
import { statSync } from "node:fs";
import { basename } from "node:path";
import { keepFactsOf } from "../../graph/core/facts.js";
import type { Graph } from "../../graph/core/types.js";
import { type Artifacts, type ArtifactType, asIfRead, readArtifact } from "../../graph/formats/artifact.js";
import type { ArtifactInfo } from "../record.js";

interface Entry {
  readonly type: ArtifactType;
  readonly value: unknown;
  readonly bytes: number;
}

/** An output that lies in buffers this much larger than itself is read anew instead. */
const MOST_SLACK = 1.5;

/** The store names an artifact's file by its hash. */
const hashOf = (path: string): string => basename(path);

export class HeldArtifacts {
  private readonly entries = new Map<string, Entry>();

  get hashes(): string[] {
    return [...this.entries.keys()];
  }

  has(path: string): boolean {
    return this.entries.has(hashOf(path));
  }

  /**
   * Lets go of all but these inputs. A task that neither reads nor makes a graph leaves the graphs, for the task after it.
   * Returns the bytes that were let go, and those that are held for other tasks.
   */
  narrowTo(paths: readonly string[], hasGraphs: boolean): { freed: number; others: number } {
    const wanted = new Set(paths.map(hashOf));
    const bytes = { freed: 0, others: 0 };
    for (const [hash, entry] of this.entries) {
      if (wanted.has(hash)) continue;
      const stays = entry.type === "graph" && !hasGraphs;
      bytes[stays ? "others" : "freed"] += entry.bytes;
      if (!stays) this.entries.delete(hash);
    }
    return bytes;
  }

  read<T extends ArtifactType>(path: string, type: T): Artifacts[T] {
    if (this.has(path)) return this.entries.get(hashOf(path))?.value as Artifacts[T];
    const value = readArtifact(path, type);
    this.hold(hashOf(path), { type, value, bytes: statSync(path).size });
    return value;
  }

  keep<T extends ArtifactType>({ hash, bytes }: ArtifactInfo, type: T, value: Artifacts[T]): void {
    if (type === "table" || this.entries.has(hash)) return;
    const same = asIfRead(type, value);
    if (same.bytes <= MOST_SLACK * bytes) this.hold(hash, { type, ...same });
  }

  private hold(hash: string, entry: Entry): void {
    this.entries.set(hash, entry);
    if (entry.type === "graph") keepFactsOf(entry.value as Graph);
  }
}
