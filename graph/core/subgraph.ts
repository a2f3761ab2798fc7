import { type Groups, groupByCluster } from "./clustering.js";
import { sharedInt32, withRoom } from "./shared.js";
import type { Clustering, Topology } from "./types.js";

/**
 * Clustered nodes laid out so that every cluster, and later every piece of one, is an ascending range of `members`.
 * A node's place then tells both whether it is in a range and its number there, so threads need no map of their own.
 */
export interface Arrangement extends Groups {
  /** Where each node is in `members`, or -1. */
  readonly placeOf: Int32Array;
}

export function arrange({ clusterOf, clusterCount }: Pick<Clustering, "clusterOf" | "clusterCount">): Arrangement {
  const { starts, members } = groupByCluster(clusterOf, clusterCount);
  const placeOf = sharedInt32(clusterOf.length).fill(-1);
  for (let place = 0; place < members.length; place++) placeOf[members[place]] = place;
  return { starts, members, placeOf };
}

const ROWS_AT_ONCE = 64;

/** Makes induced subgraphs in memory that it reuses: each lasts until the next is made. */
export class Inducer {
  private offsets = new Uint32Array(0);
  private neighbours = new Int32Array(0);
  private weights = new Float64Array(0);

  constructor(
    private readonly graph: Topology,
    private readonly arrangement: Pick<Arrangement, "members" | "placeOf">,
  ) {}

  /** The subgraph on members[from..to-1], whose node i is members[from + i]. */
  induce(from: number, to: number): Topology {
    const { offsets: rows, weights } = this.graph;
    const { members } = this.arrangement;
    const nodeCount = to - from;
    let volume = 0;
    for (let place = from; place < to; place++) volume += rows[members[place] + 1] - rows[members[place]];
    this.offsets = withRoom(this.offsets, nodeCount + 1);
    if (this.neighbours.length <= volume) this.neighbours = new Int32Array(Math.min(2 * volume + 1, 2 ** 32 - 1));
    const entries = this.copyRows(from, nodeCount);
    if (weights !== null) this.copyWeights(weights, from, to, entries);
    return {
      nodeCount,
      edgeCount: entries / 2,
      offsets: this.offsets.subarray(0, nodeCount + 1),
      neighbours: this.neighbours.subarray(0, entries),
      weights: weights === null ? null : this.weights.subarray(0, entries),
    };
  }

  /**
   * Whether a neighbour is inside cannot be predicted, so each is written and only the count depends on it.
   * Each kind of cache miss has a loop of its own over many rows, in which the misses overlap.
   */
  private copyRows(from: number, nodeCount: number): number {
    const { offsets: rows, neighbours: all } = this.graph;
    const { members, placeOf } = this.arrangement;
    const { offsets, neighbours } = this;
    let entries = 0;
    for (let first = 0; first < nodeCount; first += ROWS_AT_ONCE) {
      const last = Math.min(nodeCount, first + ROWS_AT_ONCE);
      let filled = entries;
      for (let node = first; node < last; node++) {
        const start = rows[members[from + node]];
        const length = rows[members[from + node] + 1] - start;
        if (length === 0) continue;
        neighbours[filled] = all[start];
        neighbours[filled + (length >>> 1)] = all[start + (length >>> 1)];
        neighbours[filled + length - 1] = all[start + length - 1];
        filled += length;
      }
      for (let node = first, at = entries; node < last; node++) {
        for (let e = rows[members[from + node]], end = rows[members[from + node] + 1]; e < end; e++)
          neighbours[at++] = all[e];
        offsets[node + 1] = at;
      }
      for (let at = entries; at < filled; at++) neighbours[at] = placeOf[neighbours[at]] - from;
      for (let node = first, at = entries; node < last; node++) {
        for (const end = offsets[node + 1]; at < end; at++) {
          const neighbour = neighbours[at];
          neighbours[entries] = neighbour;
          entries += +(neighbour >>> 0 < nodeCount);
        }
        offsets[node + 1] = entries;
      }
    }
    return entries;
  }

  private copyWeights(weights: Float64Array, from: number, to: number, entries: number): void {
    const { offsets, neighbours } = this.graph;
    const { members, placeOf } = this.arrangement;
    this.weights = withRoom(this.weights, entries);
    for (let place = from, at = 0; place < to; place++) {
      for (let e = offsets[members[place]]; e < offsets[members[place] + 1]; e++) {
        if (placeOf[neighbours[e]] >= from && placeOf[neighbours[e]] < to) this.weights[at++] = weights[e];
      }
    }
  }
}

/** The least number of edges at a node. */
export function minimumDegree({ nodeCount, offsets }: Topology): number {
  let least = nodeCount === 0 ? 0 : offsets[1];
  for (let node = 1; node < nodeCount; node++) least = Math.min(least, offsets[node + 1] - offsets[node]);
  return least;
}
