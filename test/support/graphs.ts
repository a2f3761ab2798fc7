import { sharedFloat64, toShared } from "#dist/graph/core/shared";

/** A graph on the ids 0..nodeCount-1 from [u, v] or [u, v, weight] rows. Loops and repeats are dropped. */
export function graphOf(nodeCount, edges) {
  const rows = Array.from({ length: nodeCount }, () => new Map());
  for (const [u, v, weight] of edges) {
    if (u === v) continue;
    rows[u].set(v, weight);
    rows[v].set(u, weight);
  }
  const sorted = rows.map((row) => [...row].sort((a, b) => a[0] - b[0]));
  const entries = sorted.flat();
  const offsets = new Uint32Array(nodeCount + 1);
  for (let node = 0; node < nodeCount; node++) offsets[node + 1] = offsets[node] + sorted[node].length;
  return {
    nodeCount,
    edgeCount: entries.length / 2,
    offsets: toShared(offsets),
    neighbours: toShared(Int32Array.from(entries, (entry) => entry[0])),
    weights: edges[0]?.length === 3 ? toShared(Float64Array.from(entries, (entry) => entry[1])) : null,
    labels: { kind: "integer", values: toShared(sharedFloat64(nodeCount).map((_, node) => node)) },
  };
}

/** Each edge once, as [u, v, weight] with u < v. */
export function edgesOf({ nodeCount, offsets, neighbours, weights }) {
  const edges = [];
  for (let u = 0; u < nodeCount; u++) {
    for (let e = offsets[u]; e < offsets[u + 1]; e++) {
      if (u < neighbours[e]) edges.push([u, neighbours[e], weights ? weights[e] : 1]);
    }
  }
  return edges;
}

/** Every pair of the nodes from..from+size-1. */
export function cliqueEdges(from, size) {
  const edges = [];
  for (let u = from; u < from + size; u++) for (let v = u + 1; v < from + size; v++) edges.push([u, v]);
  return edges;
}

/** Every pair of nodes, each with the given probability. */
export function randomEdges(random, nodeCount, probability) {
  return cliqueEdges(0, nodeCount).filter(() => random.float() < probability);
}

/** `groups` runs of `size` nodes. Each node draws `inside` partners from its run and `outside` from anywhere. */
export function plantedEdges(random, { groups, size, inside, outside }) {
  const edges = [];
  for (let u = 0; u < groups * size; u++) {
    for (let i = 0; i < inside; i++) edges.push([u, u - (u % size) + random.below(size)]);
    for (let i = 0; i < outside; i++) edges.push([u, random.below(groups * size)]);
  }
  return edges;
}

/** The nodes of each group, in order of their lowest node. Negative entries belong to none. */
export function groupsOf(groupOf) {
  const groups = new Map();
  groupOf.forEach((group, node) => {
    if (group < 0) return;
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group).push(node);
  });
  return [...groups.values()];
}

/** Whether the nodes induce a connected subgraph. */
export function isConnected({ offsets, neighbours }, nodes) {
  const unseen = new Set(nodes.slice(1));
  const stack = [nodes[0]];
  while (stack.length > 0) {
    const node = stack.pop();
    for (let e = offsets[node]; e < offsets[node + 1]; e++) if (unseen.delete(neighbours[e])) stack.push(neighbours[e]);
  }
  return unseen.size === 0;
}
