import { sharedInt32 } from "./shared.js";
import type { Clustering, Labels, Summary } from "./types.js";

/** The nodes of each cluster: cluster c is members[starts[c]..starts[c+1]-1], ascending. */
export interface Groups {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

/** The number of nodes in each cluster. Negative entries of `clusterOf` belong to none. */
export function clusterSizes(clusterOf: Int32Array, clusterCount: number): Int32Array {
  const sizes = new Int32Array(clusterCount);
  for (let node = 0; node < clusterOf.length; node++) if (clusterOf[node] >= 0) sizes[clusterOf[node]]++;
  return sizes;
}

/** Lists the nodes of each cluster, into `groups` if given, and otherwise into new shared arrays. */
export function groupByCluster(clusterOf: Int32Array, clusterCount: number, groups?: Groups): Groups {
  const starts = groups?.starts.fill(0, 0, clusterCount + 1) ?? sharedInt32(clusterCount + 1);
  for (let node = 0; node < clusterOf.length; node++) if (clusterOf[node] >= 0) starts[clusterOf[node]]++;
  for (let cluster = 1; cluster <= clusterCount; cluster++) starts[cluster] += starts[cluster - 1];
  const members = groups?.members ?? sharedInt32(starts[clusterCount]);
  for (let node = clusterOf.length - 1; node >= 0; node--) {
    if (clusterOf[node] >= 0) members[--starts[clusterOf[node]]] = node;
  }
  return { starts, members };
}

/**
 * Makes a computed clustering from one group number per node (below the number of nodes, or negative for none).
 * Groups under `minSize` are dropped; the rest are numbered from 0, largest first, then by their lowest node.
 * The result thus depends on the partition alone.
 */
export function toClustering(groupOf: Int32Array, labels: Labels, minSize = 2): Clustering {
  const nodeCount = groupOf.length;
  const sizes = clusterSizes(groupOf, nodeCount);
  const smallest = Math.max(2, minSize);
  const nextNumberOfSize = new Int32Array(nodeCount + 1);
  for (let group = 0; group < nodeCount; group++) nextNumberOfSize[sizes[group]]++;
  let clusterCount = 0;
  for (let size = nodeCount; size >= smallest; size--) {
    const groups = nextNumberOfSize[size];
    nextNumberOfSize[size] = clusterCount;
    clusterCount += groups;
  }
  const numberOf = new Int32Array(nodeCount).fill(-1);
  const clusterOf = sharedInt32(nodeCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    const group = groupOf[node];
    if (group < 0 || sizes[group] < smallest) continue;
    if (numberOf[group] < 0) numberOf[group] = nextNumberOfSize[sizes[group]]++;
    clusterOf[node] = numberOf[group];
  }
  return { clusterOf, clusterCount, labels, names: null };
}

/** The number of clusters, and the share of nodes in clusters of at least 2 and 11 nodes. */
export function describeClustering({ clusterOf, clusterCount }: Clustering): Summary {
  let inAny = 0;
  let inLarge = 0;
  for (const size of clusterSizes(clusterOf, clusterCount)) {
    if (size >= 2) inAny += size;
    if (size >= 11) inLarge += size;
  }
  const nodes = Math.max(1, clusterOf.length);
  return { clusters: clusterCount, coverage2: inAny / nodes, coverage11: inLarge / nodes };
}
