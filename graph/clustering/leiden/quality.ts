import type { Topology } from "../../core/types.js";
import { measureStrengths } from "../multilevel/level.js";

export interface Quality {
  readonly modularity: number;
  /** The Constant Potts Model: the weight inside clusters, less the resolution for each pair of nodes in one. */
  readonly cpm: number;
}

/** Both objectives at one resolution, with weights. Every node must have a group, below the number of nodes. */
export function measureQuality(graph: Topology, groupOf: Int32Array, resolution: number): Quality {
  const { nodeCount, offsets, neighbours, weights } = graph;
  const strength = new Float64Array(nodeCount);
  const total = measureStrengths(graph, strength);
  const volume = new Float64Array(nodeCount);
  const size = new Int32Array(nodeCount);
  let inside = 0;
  let pairs = 0;
  for (let node = 0; node < nodeCount; node++) {
    const group = groupOf[node];
    volume[group] += strength[node];
    pairs += size[group]++;
    for (let e = offsets[node], end = offsets[node + 1]; e < end && neighbours[e] < node; e++) {
      inside += +(groupOf[neighbours[e]] === group) * (weights === null ? 1 : weights[e]);
    }
  }
  let expected = 0;
  for (let group = 0; group < nodeCount; group++) expected += (volume[group] / total) ** 2;
  return { modularity: total > 0 ? (2 * inside) / total - resolution * expected : 0, cpm: inside - resolution * pairs };
}
