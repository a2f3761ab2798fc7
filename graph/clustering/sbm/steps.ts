/** The two steps of Peixoto, "Efficient Monte Carlo and greedy heuristic for the inference of stochastic block models" (2014). */

import { sortedIndices } from "../../core/arrays.js";
import { groupByCluster } from "../../core/clustering.js";
import type { Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import { Trail } from "../../core/trail.js";
import { baseLevel, renumber } from "../multilevel/level.js";
import { tally } from "../multilevel/tally.js";
import type { Blocks, Movers } from "./blocks.js";
import { propose, proposeForGroup } from "./propose.js";

export const NO_MASS = new Float64Array(0);
const NODES_PER_MARK = 2048;
const BLOCKS_PER_MARK = 64;
const MOVE_CANDIDATES = 5;
const MERGE_CANDIDATES = 16;
export const SMALLEST_GAIN = 1e-8;

/** Gives each node a chance to move to a better block, never emptying its own. Returns the nats gained. */
export function sweep(blocks: Blocks, random: Random, trail = Trail.none): number {
  const order = range(blocks.graph.nodeCount);
  const at = { gained: 0 };
  if (!trail.enter("sweep", at, () => [order])) random.shuffle(order);
  const seenFor = new Int32Array(blocks.count).fill(-1);
  trail.stretches(order.length, NODES_PER_MARK, (from, to) => {
    at.gained = moveNodes(blocks, order.subarray(from, to), random, { seenFor, before: at.gained });
  });
  trail.leave();
  return at.gained;
}

function moveNodes(
  blocks: Blocks,
  order: Int32Array,
  random: Random,
  { seenFor, before }: { seenFor: Int32Array; before: number },
): number {
  const { graph, blockOf, size, degreeOf } = blocks;
  const level = baseLevel(graph, NO_MASS);
  const movers: Movers = { size: 1, volume: 0, inner: 0, degrees: [0, 1] };
  let gained = before;
  for (const node of order) {
    const own = blockOf[node];
    if (size[own] === 1) continue;
    seenFor[own] = node;
    let leaving = Number.NaN;
    let best = own;
    let bestChange = -SMALLEST_GAIN;
    for (let tries = 0; tries < MOVE_CANDIDATES; tries++) {
      const target = propose(blocks, node, random);
      if (seenFor[target] === node) continue;
      seenFor[target] = node;
      if (Number.isNaN(leaving)) {
        movers.volume = graph.offsets[node + 1] - graph.offsets[node];
        movers.degrees[0] = degreeOf[node];
        tally.reset(Math.min(movers.volume, blocks.count));
        tally.addRow(level, node, blockOf);
        leaving = blocks.leavingChange(movers, tally, own);
      }
      const change = leaving + blocks.joiningChange(movers, tally, own, target);
      if (change >= bestChange) continue;
      best = target;
      bestChange = change;
    }
    if (best === own) continue;
    blocks.move(node, tally, best);
    gained -= bestChange;
  }
  return gained;
}

/** Carries out up to `wanted` of the cheapest merges. A block takes part in one at most, so each cost is nearly true. */
export function mergeBlocks(blocks: Blocks, wanted: number, random: Random, trail = Trail.none): void {
  const { graph, blockOf, count } = blocks;
  const { starts, members } = groupByCluster(blockOf, count, {
    starts: new Int32Array(count + 1),
    members: new Int32Array(graph.nodeCount),
  });
  const level = baseLevel(graph, NO_MASS);
  const labels = blockOf.slice();
  const seenFor = new Int32Array(count).fill(-1);
  const partner = new Int32Array(count);
  const cost = new Float64Array(count).fill(Number.POSITIVE_INFINITY);
  const weigh = (block: number): void => {
    const nodes = members.subarray(starts[block], starts[block + 1]);
    const movers = blocks.gather(nodes, level, tally);
    const leaving = blocks.leavingChange(movers, tally, block);
    seenFor[block] = block;
    for (let tries = 0; tries < MERGE_CANDIDATES + Math.min(nodes.length, 3 * MERGE_CANDIDATES); tries++) {
      const target = tries === 0 ? (block + 1) % count : proposeForGroup(blocks, nodes, random);
      if (seenFor[target] === block) continue;
      seenFor[target] = block;
      const change = leaving + blocks.joiningChange(movers, tally, block, target);
      if (change >= cost[block]) continue;
      cost[block] = change;
      partner[block] = target;
    }
  };
  trail.enter("merges", {}, () => [partner, cost]);
  trail.stretches(count, BLOCKS_PER_MARK, (from, to) => {
    for (let block = from; block < to; block++) weigh(block);
  });
  trail.leave();
  const into = range(count);
  const busy = new Uint8Array(count);
  let merged = 0;
  // Only the cheapest are looked at: a block whose partner is taken waits for the next round.
  for (const block of sortedIndices(count, (a, b) => cost[a] - cost[b] || 0).subarray(0, 2 * wanted)) {
    if (
      merged === wanted ||
      busy[block] === 1 ||
      (busy[partner[block]] === 1 && (into[partner[block]] !== partner[block] || 4 * merged > wanted))
    )
      continue;
    into[block] = partner[block];
    busy[block] = busy[partner[block]] = 1;
    merged++;
  }
  for (let node = 0; node < labels.length; node++) labels[node] = into[labels[node]];
  blocks.load(labels, renumber(labels, new Int32Array(labels.length)));
}

/** Splits a share of the blocks in two at random, for sweeps to sort out. */
export function splitBlocks(blocks: Blocks, share: number, random: Random): void {
  const { count, graph } = blocks;
  const chosen = range(count).map(() => +(random.float() < share));
  const labels = blocks.blockOf.map((block) => (chosen[block] === 1 && random.below(2) === 0 ? count + block : block));
  const numberOf = new Int32Array(2 * count).fill(-1);
  let used = 0;
  for (let node = 0; node < graph.nodeCount; node++) {
    if (numberOf[labels[node]] < 0) numberOf[labels[node]] = used++;
    labels[node] = numberOf[labels[node]];
  }
  blocks.load(labels, used);
}
