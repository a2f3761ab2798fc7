/** Graphs from graphs, in one pass over rows that are already sorted. Weights are dropped. */

import { Team } from "../parallel/team.js";
import { matchLabels } from "./align.js";
import { indicesWhere } from "./arrays.js";
import { assembleGraph, needsReordering } from "./assemble.js";
import { buildTopology } from "./build.js";
import { EdgeList } from "./edge-list.js";
import { InputError } from "./errors.js";
import { labelCount, sameLabels, selectLabels } from "./labels.js";
import { sharedInt32, sharedUint32 } from "./shared.js";
import { range } from "./table.js";
import { type Graph, type Labels, MAX_EDGES, type Topology } from "./types.js";

function topologyOf(offsets: Uint32Array, neighbours: Int32Array): Topology {
  const entries = offsets[offsets.length - 1];
  return {
    nodeCount: offsets.length - 1,
    edgeCount: entries / 2,
    offsets,
    neighbours: neighbours.subarray(0, entries),
    weights: null,
  };
}

/** The edges whose ends are in one group, or, with `inside` false, all the others. A negative group is no group. */
export function selectEdges(graph: Topology, groupOf: Int32Array, inside: boolean): Topology {
  const { nodeCount, offsets: rows, neighbours: all } = graph;
  const offsets = sharedUint32(nodeCount + 1);
  const neighbours = sharedInt32(Math.min(all.length + 1, 2 ** 32 - 1));
  const flip = inside ? 0 : 1;
  for (let node = 0, entries = 0; node < nodeCount; node++) {
    const group = groupOf[node] < 0 ? -2 : groupOf[node];
    for (let e = rows[node], end = rows[node + 1]; e < end; e++) {
      neighbours[entries] = all[e];
      entries += +(groupOf[all[e]] === group) ^ flip;
    }
    offsets[node + 1] = entries;
  }
  return topologyOf(offsets, neighbours);
}

/** Every edge of either of two graphs on the same nodes. */
export function uniteEdges(a: Topology, b: Topology): Topology {
  const listed = a.edgeCount + b.edgeCount;
  const most = listed <= MAX_EDGES ? listed : listed - countSharedEdges(a, b);
  if (most > MAX_EDGES)
    throw new InputError(`together the graphs have ${most} edges, more than the limit of one process, ${MAX_EDGES}`);
  const offsets = sharedUint32(a.nodeCount + 1);
  const neighbours = sharedInt32(2 * most);
  const [left, right] = [a.neighbours, b.neighbours];
  for (let node = 0, i = a.offsets[0], j = b.offsets[0], entries = 0; node < a.nodeCount; node++) {
    const leftEnd = a.offsets[node + 1];
    const rightEnd = b.offsets[node + 1];
    while (i < leftEnd && j < rightEnd) {
      const x = left[i];
      const y = right[j];
      neighbours[entries++] = Math.min(x, y);
      i += +(x <= y);
      j += +(y <= x);
    }
    while (i < leftEnd) neighbours[entries++] = left[i++];
    while (j < rightEnd) neighbours[entries++] = right[j++];
    offsets[node + 1] = entries;
  }
  return topologyOf(offsets, neighbours);
}

/** The number of edges that two graphs on the same nodes both have. */
export function countSharedEdges(a: Topology, b: Topology): number {
  const [left, right] = [a.neighbours, b.neighbours];
  let shared = 0;
  for (let node = 0; node < a.nodeCount; node++) {
    for (let i = a.offsets[node], j = b.offsets[node]; i < a.offsets[node + 1] && j < b.offsets[node + 1]; ) {
      const x = left[i];
      const y = right[j];
      if (x > node) break;
      shared += +(x === y);
      i += +(x <= y);
      j += +(y <= x);
    }
  }
  return shared;
}

/** The graph with node v as numberOf[v], among `nodeCount` nodes. Edges at a node numbered -1 are dropped. */
function renumbered(graph: Topology, numberOf: Int32Array, nodeCount: number): Topology {
  const offsets = sharedUint32(nodeCount + 1);
  for (let node = 0, last = -1; node < graph.nodeCount; node++) {
    const degree = graph.offsets[node + 1] - graph.offsets[node];
    if (degree === 0) continue;
    if (numberOf[node] <= last) return buildTopology(nodeCount, listEdges(graph, numberOf).take(), Team.solo);
    last = numberOf[node];
    offsets[last + 1] = degree;
  }
  for (let node = 0; node < nodeCount; node++) offsets[node + 1] += offsets[node];
  const all = graph.neighbours;
  const neighbours = sharedInt32(all.length);
  for (let e = 0; e < all.length; e++) neighbours[e] = numberOf[all[e]];
  return topologyOf(offsets, neighbours);
}

function listEdges(graph: Topology, numberOf: Int32Array): EdgeList {
  const edges = new EdgeList();
  edges.addGraph(graph, numberOf);
  return edges;
}

/** The graph as it falls on other nodes, matched by id. Some of them may be isolated. */
export function onNodes(graph: Graph, labels: Labels): Topology {
  if (sameLabels(graph.labels, labels)) return topologyOf(graph.offsets, graph.neighbours);
  return renumbered(graph, matchLabels(graph.labels, labels), labelCount(labels));
}

/** A finished graph: without the nodes that have no edge. */
export function withoutIsolated(graph: Topology, labels: Labels): Graph {
  const { nodeCount, offsets } = graph;
  const kept = indicesWhere(nodeCount, (node) => offsets[node + 1] > offsets[node]);
  if (kept.length === nodeCount) return { ...graph, labels };
  const keptLabels = selectLabels(labels, kept);
  if (needsReordering(keptLabels)) return assembleGraph(labels, listEdges(graph, range(nodeCount)).take(), Team.solo);
  const numberOf = new Int32Array(nodeCount).fill(-1);
  for (let number = 0; number < kept.length; number++) numberOf[kept[number]] = number;
  return { ...renumbered(graph, numberOf, kept.length), labels: keptLabels };
}
