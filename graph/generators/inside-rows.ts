/** Swaps inside clusters keep every degree, so each cluster's new edges go straight into rows of the old lengths. */

import type { Job } from "../clustering/method.js";
import { sharedInt32, sharedUint8, withRoom } from "../core/shared.js";
import { arrange, Inducer } from "../core/subgraph.js";
import type { Clustering, Topology } from "../core/types.js";
import { type Cluster, type ClusterWork, mapClusters } from "../parallel/per-cluster.js";
import type { SortedRows } from "./rewiring.js";

/** A graph, and the rows that will replace its own. */
export interface NewRows {
  readonly graph: Topology;
  readonly neighbours: Int32Array;
  /** If given, a row is left in two sorted parts, and this takes the length of the first: the edges inside. */
  readonly insideDegrees: Int32Array | null;
  /** By cluster. */
  readonly written: Uint8Array;
}

/**
 * The graph with the edges inside each cluster as `work` leaves them, which passes them to `writeInside` and returns
 * them. Null if it returns null for any cluster.
 */
export async function rewireInside<Options>(
  { graph, clustering, insideDegrees }: { graph: Topology; clustering: Clustering; insideDegrees: Int32Array | null },
  work: ClusterWork<Options & { target: NewRows }, SortedRows | null>,
  job: Job,
  options: Options,
): Promise<Topology | null> {
  const { offsets, neighbours: given } = graph;
  const plain = { ...graph, weights: null };
  const neighbours = sharedInt32(given.length);
  const target: NewRows = { graph: plain, neighbours, insideDegrees, written: sharedUint8(clustering.clusterCount) };
  const results = await mapClusters({ graph: plain, clustering }, work, job, { ...options, target });
  if (results.includes(null)) return null;
  if (target.written.includes(0)) writeJournalled(target, clustering, results as SortedRows[]);
  for (let node = 0; node < graph.nodeCount; node++) {
    if (clustering.clusterOf[node] < 0)
      for (let e = offsets[node]; e < offsets[node + 1]; e++) neighbours[e] = given[e];
  }
  return { ...plain, neighbours };
}

/** The clusters that an earlier process finished. */
function writeJournalled(target: NewRows, clustering: Clustering, results: SortedRows[]): void {
  const arrangement = arrange(clustering);
  const inducer = new Inducer(target.graph, arrangement);
  for (const [index, rows] of results.entries()) {
    if (target.written[index] === 1) continue;
    const [from, to] = [arrangement.starts[index], arrangement.starts[index + 1]];
    writeInside(
      target,
      { index, graph: inducer.induce(from, to), nodes: arrangement.members.subarray(from, to) },
      rows,
    );
  }
}

/** Writes the whole rows of a cluster's nodes, with `rows` in place of the edges inside it. */
export function writeInside(
  target: NewRows,
  { index, graph, nodes }: Pick<Cluster, "index" | "graph" | "nodes">,
  rows: SortedRows,
): void {
  const { offsets, neighbours: given } = target.graph;
  const { neighbours, insideDegrees } = target;
  const { offsets: starts, neighbours: old } = graph;
  for (let i = 0; i < nodes.length; i++) {
    if (i % ROWS_AT_ONCE === 0) touchRows(target, nodes, i);
    const node = nodes[i];
    const first = offsets[node];
    const end = offsets[node + 1];
    const last = starts[i + 1];
    const middle = first + last - starts[i];
    // Both rows are sorted, so the old edges inside are told from the others with no look at their ends' clusters.
    for (let e = first, k = starts[i], at = middle; at < end; e++) {
      const neighbour = given[e];
      const inside = k < last ? +(neighbour === nodes[old[k]]) : 0;
      neighbours[at] = neighbour;
      k += inside;
      at += 1 - inside;
    }
    for (let k = starts[i], at = first; k < last; k++) neighbours[at++] = nodes[rows[k]];
    if (insideDegrees === null) mergeParts(neighbours, first, middle, end);
    else insideDegrees[node] = middle - first;
  }
  target.written[index] = 1;
}

const ROWS_AT_ONCE = 64;

/** Brings the next rows into the cache, in a loop in which the misses overlap. What it writes is overwritten. */
function touchRows({ graph: { offsets }, neighbours }: NewRows, nodes: Int32Array, from: number): void {
  for (let i = from, to = Math.min(nodes.length, from + ROWS_AT_ONCE); i < to; i++) {
    const first = offsets[nodes[i]];
    const length = offsets[nodes[i] + 1] - first;
    if (length === 0) continue;
    neighbours[first] = 0;
    neighbours[first + (length >>> 1)] = 0;
    neighbours[first + length - 1] = 0;
  }
}

let firstPart = new Int32Array(0);

/** Sorts a row whose parts before and from `middle` are each sorted. */
export function mergeParts(neighbours: Int32Array, first: number, middle: number, end: number): void {
  const length = middle - first;
  if (length === 0 || middle === end) return;
  firstPart = withRoom(firstPart, length);
  const left = firstPart;
  for (let i = 0; i < length; i++) left[i] = neighbours[first + i];
  let i = 0;
  let at = first;
  for (let j = middle; i < length && j < end; ) {
    const x = left[i];
    const y = neighbours[j];
    const fromLeft = +(x < y);
    neighbours[at++] = y ^ ((x ^ y) & -fromLeft);
    i += fromLeft;
    j += 1 - fromLeft;
  }
  while (i < length) neighbours[at++] = left[i++];
}
