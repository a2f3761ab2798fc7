import { IdTable } from "../../core/id-table.js";
import { toShared, withRoom } from "../../core/shared.js";
import type { Summary } from "../../core/types.js";
import type { LayoutOptions } from "../layout.js";
import type { ClusteringFormat } from "../names.js";
import type { ReadOptions, TextSource } from "../source.js";

export interface ClusteringOptions extends ReadOptions, LayoutOptions {
  readonly format?: ClusteringFormat;
  /** Whether the network's ids are not all integers. */
  readonly textIds?: boolean;
  /** What to do about nodes that the network lacks. By default: a warning, and an error if most are such. */
  readonly unknownNodes?: "warn" | "ignore" | "error";
  /** Which cluster a node that is in several goes to. By default that is an error. */
  readonly overlaps?: "error" | "first" | "last" | "largest" | "smallest" | "drop";
}

/** What a format's reader fills: pairs of a node and a cluster, as the codes of their ids, in the file's order. */
export class Memberships {
  readonly nodeTable = new IdTable();
  readonly clusterTable = new IdTable();
  /** How the file was read. */
  readonly facts: Summary = {};
  count = 0;
  lines = new Float64Array(1024);
  private nodes = new Int32Array(1024);
  private clusters = new Int32Array(1024);

  add(node: number, cluster: number, line: number): void {
    if (this.count === this.nodes.length) {
      this.nodes = withRoom(this.nodes, this.count + 1);
      this.clusters = withRoom(this.clusters, this.count + 1);
      this.lines = withRoom(this.lines, this.count + 1);
    }
    this.nodes[this.count] = node;
    this.clusters[this.count] = cluster;
    this.lines[this.count++] = line;
  }

  codes(): { nodes: Int32Array; clusters: Int32Array } {
    return {
      nodes: toShared(this.nodes.subarray(0, this.count)),
      clusters: toShared(this.clusters.subarray(0, this.count)),
    };
  }
}

export type ClusteringReader = (
  source: TextSource,
  memberships: Memberships,
  options: ClusteringOptions,
) => Promise<void>;
