import type { Random } from "../../core/random.js";
import type { Blocks } from "./blocks.js";

/** The block of a random node of the same degree. No edge leads from a small component to its likes, but this does. */
export function proposeByDegree({ byDegree, degreeOf, blockOf }: Blocks, node: number, random: Random): number {
  const from = byDegree.starts[degreeOf[node]];
  return blockOf[byDegree.members[from + random.below(byDegree.starts[degreeOf[node] + 1] - from)]];
}

/**
 * A block that a node may belong in. A neighbour's suits communities; a neighbour's neighbour's suits any structure, as
 * it holds nodes that connect alike; and now and then any block will do.
 */
export function propose(blocks: Blocks, node: number, random: Random): number {
  const { graph, blockOf, count } = blocks;
  const { offsets, neighbours } = graph;
  if (offsets[node] === offsets[node + 1]) return proposeByDegree(blocks, node, random);
  const choice = random.below(16);
  if (choice === 0) return random.below(count);
  const next = neighbours[offsets[node] + random.below(offsets[node + 1] - offsets[node])];
  return blockOf[choice < 7 ? next : neighbours[offsets[next] + random.below(offsets[next + 1] - offsets[next])]];
}

/** For a group of nodes, whose edges may all end among themselves. */
export function proposeForGroup(blocks: Blocks, nodes: Int32Array, random: Random): number {
  const node = nodes[random.below(nodes.length)];
  const near = propose(blocks, node, random);
  return near === blocks.blockOf[node] ? proposeByDegree(blocks, node, random) : near;
}
