/**
 * How far two clusterings agree: normalised and adjusted mutual information (Vinh, Epps and Bailey, JMLR 11, 2010), both
 * over the arithmetic mean of the entropies, and the adjusted Rand index (Hubert and Arabie, 1985).
 */

import { measureQuality } from "../clustering/leiden/quality.js";
import { alignClustering, uniteLabels } from "../core/align.js";
import { valuesWhere } from "../core/arrays.js";
import { clusterSizes, groupByCluster } from "../core/clustering.js";
import type { Clustering, Graph } from "../core/types.js";

/** Unclustered nodes are each a cluster, or all one cluster, or left out if so in either or in the truth. */
export type Unclustered = "singletons" | "together" | "ignore" | "ignore-in-truth";

export interface Agreement {
  readonly nmi: number;
  readonly ami: number;
  readonly ari: number;
}

/** Over the nodes of both, matched by id. */
export function compareClusterings(
  truth: Clustering,
  estimate: Clustering,
  unclustered: Unclustered,
): Agreement & { nodes: number } {
  const { labels } = uniteLabels([truth.labels, estimate.labels]);
  const [a, b] = [truth, estimate].map((one) => alignClustering(one, labels));
  const counted = (node: number): boolean =>
    !unclustered.startsWith("ignore") ||
    (a.clusterOf[node] >= 0 && (unclustered !== "ignore" || b.clusterOf[node] >= 0));
  const [left, right] = [a, b].map(({ clusterOf, clusterCount }) => {
    let next = clusterCount;
    return valuesWhere(clusterOf, (_, node) => counted(node)).map((cluster) =>
      cluster >= 0 ? cluster : unclustered === "together" ? clusterCount : next++,
    );
  });
  return { ...agreement(left, right), nodes: left.length };
}

/** With weights, and with each unclustered node as a cluster of its own. */
export function modularityOf(graph: Graph, clustering: Clustering, resolution: number): number {
  const { clusterOf, clusterCount } = alignClustering(clustering, graph.labels);
  let next = clusterCount;
  return measureQuality(
    graph,
    clusterOf.map((cluster) => (cluster >= 0 ? cluster : next++)),
    resolution,
  ).modularity;
}

const groupCount = (groupOf: Int32Array): number => groupOf.reduce((most, group) => Math.max(most, group + 1), 0);

/** How many of the values are each distinct positive one. There are at most sqrt(2n) of those. */
function tallyOf(sizes: Iterable<number>): Map<number, number> {
  const counts = new Map<number, number>();
  for (const size of sizes) if (size > 0) counts.set(size, (counts.get(size) ?? 0) + 1);
  return counts;
}

function* cellsOf(a: Int32Array, b: Int32Array): Generator<number> {
  const { starts, members } = groupByCluster(a, groupCount(a));
  const counts = new Int32Array(groupCount(b));
  for (let group = 0; group + 1 < starts.length; group++) {
    for (let at = starts[group]; at < starts[group + 1]; at++) counts[b[members[at]]]++;
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      const count = counts[b[members[at]]];
      counts[b[members[at]]] = 0;
      if (count > 0) yield count;
    }
  }
}

/** Every node has a group on both sides. */
export function agreement(a: Int32Array, b: Int32Array): Agreement {
  const n = a.length;
  const [rows, columns, cells] = [clusterSizes(a, groupCount(a)), clusterSizes(b, groupCount(b)), cellsOf(a, b)].map(
    tallyOf,
  );
  const sum = (tally: Map<number, number>, term: (size: number) => number): number =>
    [...tally].reduce((total, [size, count]) => total + count * term(size), 0);
  const [rowCount, columnCount, cellCount] = [rows, columns, cells].map((tally) => sum(tally, () => 1));
  if (cellCount === rowCount && cellCount === columnCount) return { nmi: 1, ami: 1, ari: 1 };
  if (rowCount === 1 || columnCount === 1) return { nmi: 0, ami: 0, ari: 0 };
  const [rowEntropy, columnEntropy, jointEntropy] = [rows, columns, cells].map((tally) =>
    sum(tally, (size) => (size / n) * Math.log(n / size)),
  );
  const information = Math.max(0, rowEntropy + columnEntropy - jointEntropy);
  const mean = (rowEntropy + columnEntropy) / 2;
  const expected = sum(rows, (row) => sum(columns, (column) => expectedInformation(row, column, n)));
  const [rowPairs, columnPairs, cellPairs] = [rows, columns, cells].map((tally) =>
    sum(tally, (size) => (size * (size - 1)) / 2),
  );
  const chancePairs = (rowPairs * columnPairs) / ((n * (n - 1)) / 2);
  return {
    nmi: information / mean,
    // Where one side is all singletons the two are equal, but for rounding.
    ami: Math.abs(information - expected) < 1e-13 ? 0 : (information - expected) / (mean - expected),
    ari: (cellPairs - chancePairs) / ((rowPairs + columnPairs) / 2 - chancePairs),
  };
}

const NEGLIGIBLE = 1e-22;

/**
 * One cell's share of the mutual information between random clusterings. Its count is hypergeometric, and the odds are
 * built outwards from the likeliest count by their ratios, which needs no factorial and stops where they vanish.
 */
function expectedInformation(row: number, column: number, n: number): number {
  const term = (count: number): number => (count === 0 ? 0 : (count / n) * Math.log((n * count) / (row * column)));
  const ratio = (count: number): number =>
    ((row - count) * (column - count)) / ((count + 1) * (n - row - column + count + 1));
  const mode = Math.floor(((row + 1) * (column + 1)) / (n + 2));
  let total = 1;
  let sum = term(mode);
  for (let count = mode, odds = 1; count < Math.min(row, column) && odds > NEGLIGIBLE * (mode === 0 ? ratio(0) : 1); ) {
    odds *= ratio(count++);
    total += odds;
    sum += odds * term(count);
  }
  for (let count = mode, odds = 1; count > Math.max(0, row + column - n) && odds > NEGLIGIBLE; ) {
    odds /= ratio(--count);
    total += odds;
    sum += odds * term(count);
  }
  return sum / total;
}
