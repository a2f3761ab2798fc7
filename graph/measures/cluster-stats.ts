/** The statistics of each cluster and of a whole clustering. They count edges, whatever their weights. */
import type { Threshold } from "../connectivity/threshold.js";
import { clusterNames } from "../core/align.js";
import { describeClustering } from "../core/clustering.js";
import { labelColumn, range } from "../core/table.js";
import type { Clustering, Column, Outline, Summary, Table } from "../core/types.js";
import { mixingParameter } from "./inside-degrees.js";

/** By cluster. */
interface Sums {
  readonly nodes: Float64Array;
  readonly edges: Float64Array;
  /** The sum of its nodes' degrees. */
  readonly volume: Float64Array;
  readonly leastDegree: Float64Array;
}

function sumClusters({ offsets }: Outline, { clusterOf, clusterCount }: Clustering, inside: Int32Array): Sums {
  const [nodes, edges, volume, leastDegree] = [0, 0, 0, Number.POSITIVE_INFINITY].map((start) =>
    new Float64Array(clusterCount).fill(start),
  );
  for (let node = 0; node < clusterOf.length; node++) {
    const cluster = clusterOf[node];
    if (cluster < 0) continue;
    nodes[cluster]++;
    edges[cluster] += inside[node] / 2;
    volume[cluster] += offsets[node + 1] - offsets[node];
    leastDegree[cluster] = Math.min(leastDegree[cluster], inside[node]);
  }
  return { nodes, edges, volume, leastDegree };
}

export interface StatsOptions {
  /** Of the Constant Potts Model. */
  readonly resolution: number;
  readonly threshold: Threshold;
  readonly cuts: Int32Array;
  /** Each node's edges within its cluster: 0 for one in none. */
  readonly inside: Int32Array;
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

export function clusterStats(
  graph: Outline,
  clustering: Clustering,
  options: StatsOptions,
): { table: Table; summary: Summary; modularityAt: (resolution: number) => number } {
  const { resolution, threshold, cuts, inside } = options;
  const { edgeCount: m, offsets } = graph;
  const { nodes, edges, volume, leastDegree } = sumClusters(graph, clustering, inside);
  const modularity = nodes.map((_, c) => edges[c] / m - (volume[c] / (2 * m)) ** 2);
  const cpm = nodes.map((n, c) => edges[c] - (resolution * n * (n - 1)) / 2);
  const cutOver = (scale: (n: number) => number): Float64Array => nodes.map((n, c) => cuts[c] / scale(n));
  const numbers = {
    modularity,
    cpm_score: cpm,
    connectivity: cuts,
    "connectivity_normalized_log10(n)": cutOver(Math.log10),
    "connectivity_normalized_log2(n)": cutOver(Math.log2),
    "connectivity_normalized_sqrt(n)/5": cutOver((n) => Math.sqrt(n) / 5),
    conductance: volume.map((v, c) => (v === 2 * edges[c] ? 0 : (v - 2 * edges[c]) / Math.min(v, 2 * m - v))),
  };
  const columns: Column[] = [
    labelColumn("cluster", clusterNames(clustering), range(nodes.length)),
    { name: "n", type: "integer", values: nodes },
    { name: "m", type: "integer", values: edges },
    ...Object.entries(numbers).map(
      ([name, values]): Column => ({ name, type: values === cuts ? "integer" : "number", values }),
    ),
  ];
  let outlierTerm = 0;
  for (let node = 0; node < graph.nodeCount; node++) {
    if (clustering.clusterOf[node] < 0) outlierTerm += ((offsets[node + 1] - offsets[node]) / (2 * m)) ** 2;
  }
  const sizes = nodes.slice().sort();
  const passes = (c: number): boolean => cuts[c] > 0 && cuts[c] > threshold(nodes[c], leastDegree[c]);
  const countFrom = (size: number, suffix: string): Summary => {
    let [clusters, disconnected, wellConnected] = [0, 0, 0];
    for (let c = 0; c < nodes.length; c++) {
      if (nodes[c] < size) continue;
      clusters++;
      disconnected += +(cuts[c] === 0);
      wellConnected += +passes(c);
    }
    const shareOf = (count: number): number | null => (clusters === 0 ? null : count / clusters);
    return {
      [`clusters${suffix}`]: clusters,
      [`disconnected${suffix}`]: disconnected,
      [`disconnectedShare${suffix}`]: shareOf(disconnected),
      [`wellConnected${suffix}`]: wellConnected,
      [`wellConnectedShare${suffix}`]: shareOf(wellConnected),
    };
  };
  const overall = { cluster: "Overall", n: graph.nodeCount, m, modularity: total(modularity), cpm_score: total(cpm) };
  const expected = total(volume.map((v) => (v / (2 * m)) ** 2)) + outlierTerm;
  return {
    modularityAt: (gamma) => total(edges) / m - gamma * expected,
    table: { columns, total: overall },
    summary: {
      ...describeClustering(clustering),
      nodes: graph.nodeCount,
      edges: m,
      minSize: sizes[0] ?? null,
      medianSize: sizes.length === 0 ? null : (sizes[(sizes.length - 1) >> 1] + sizes[sizes.length >> 1]) / 2,
      meanSize: nodes.length === 0 ? null : total(nodes) / nodes.length,
      maxSize: sizes.at(-1) ?? null,
      modularity: total(modularity) - outlierTerm,
      cpm: total(cpm),
      resolution,
      mixing: mixingParameter(offsets, inside),
      ...countFrom(0, ""),
      // Park et al. 2024, Figure 3. Under log10(n), any connected cluster of fewer than 10 nodes passes.
      ...countFrom(11, "11"),
    },
  };
}
