/**
 * The microcanonical degree-corrected stochastic block model (Peixoto, Physical Review E 95, 012317, 2017): a random
 * graph with given degrees and given numbers of edges between blocks. A graph that has them is a list of edges, and
 * every other comes from permuting the nodes among each block's edge ends, so no matrix of blocks is ever built.
 * An unclustered node is a block of its own, and keeps its ends.
 */

import type { Job } from "../clustering/method.js";
import { teamForEdges } from "../core/assemble.js";
import { buildTopology } from "../core/build.js";
import { groupByCluster } from "../core/clustering.js";
import { EdgeList, segmented } from "../core/edge-list.js";
import { deriveSeed, Random } from "../core/random.js";
import { sharedInt32, withRoom } from "../core/shared.js";
import { Trail } from "../core/trail.js";
import type { Clustering, Topology } from "../core/types.js";
import { defineClusterWork, mapClusters } from "../parallel/per-cluster.js";
import { PairSet } from "./pair-set.js";
import { rewiring, SWAPS_PER_MARK } from "./rewiring.js";

/** Swaps tried for each edge. Each moves two edges, so one that can move stays untried with odds of about e^-8. */
const SWAPS_PER_EDGE = 4;

/** Loops and parallel edges are dropped, so some nodes lose degree. */
export function sampleSbm(graph: Topology, clustering: Clustering, job: Job): Topology {
  const ends = listEnds(graph, null);
  const { starts, places } = endsByBlock(ends, clustering);
  const random = new Random(job.seed);
  const trail = new Trail(job.checkpoint, "ends");
  trail.enter("ends", {}, () => [random.state, ends]);
  trail.stretches(clustering.clusterCount, 1, (block) => {
    job.progress(starts[block], places.length, "edge ends");
    for (let i = starts[block + 1] - 1; i > starts[block]; i--) {
      const other = places[starts[block] + random.below(i - starts[block] + 1)];
      const node = ends[places[i]];
      ends[places[i]] = ends[other];
      ends[other] = node;
    }
  });
  const edges = segmented(ends);
  return buildTopology(graph.nodeCount, edges, teamForEdges(edges, job.team));
}

/**
 * A simple graph in which every node also keeps its degree inside its block. It is reached from the given graph by
 * swaps that make no loop and no parallel edge, so there is never one to drop.
 */
export async function sampleExactSbm(graph: Topology, clustering: Clustering, job: Job): Promise<Topology> {
  const inside = new EdgeList();
  for (const pairs of await mapClusters({ graph: { ...graph, weights: null }, clustering }, shuffleCluster, job))
    inside.addPairs(pairs);
  const between = listEnds(graph, clustering.clusterOf);
  shuffleBetween(between, clustering, job);
  const edges = { segments: [...inside.take().segments, ...segmented(between).segments], weights: null };
  return buildTopology(graph.nodeCount, edges, teamForEdges(edges, job.team));
}

export const shuffleCluster = defineClusterWork(
  import.meta.url,
  "shuffleCluster",
  ({ graph, nodes, random, checkpoint }) => {
    rewiring.load(graph);
    const trail = new Trail(checkpoint, "shuffle");
    rewiring.enter(trail, random);
    trail.stretches(SWAPS_PER_EDGE * graph.edgeCount, SWAPS_PER_MARK, (from, to) =>
      rewiring.shuffle(to - from, random, from),
    );
    return rewiring.pairsOf(nodes);
  },
);

/** The two ends of every edge, or, given the clusters, of every edge that is inside none. */
function listEnds({ nodeCount, offsets, neighbours }: Topology, clusterOf: Int32Array | null): Int32Array {
  const ends = sharedInt32(neighbours.length);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    const own = clusterOf === null ? -1 : clusterOf[node];
    for (let e = offsets[node]; e < offsets[node + 1] && neighbours[e] < node; e++) {
      if (own >= 0 && (clusterOf as Int32Array)[neighbours[e]] === own) continue;
      ends[count++] = node;
      ends[count++] = neighbours[e];
    }
  }
  return ends.subarray(0, count);
}

/** Block b's ends are at places[starts[b]..starts[b+1]-1]. */
function endsByBlock(
  ends: Int32Array,
  { clusterOf, clusterCount }: Clustering,
): { starts: Uint32Array; places: Uint32Array } {
  const starts = new Uint32Array(clusterCount + 1);
  for (let at = 0; at < ends.length; at++) if (clusterOf[ends[at]] >= 0) starts[clusterOf[ends[at]]]++;
  for (let block = 1; block <= clusterCount; block++) starts[block] += starts[block - 1];
  const places = new Uint32Array(starts[clusterCount]);
  for (let at = ends.length - 1; at >= 0; at--)
    if (clusterOf[ends[at]] >= 0) places[--starts[clusterOf[ends[at]]]] = at;
  return { starts, places };
}

/** Block by block, its nodes trade their ends of the edges that leave it. Both sides get small numbers meanwhile. */
function shuffleBetween(ends: Int32Array, clustering: Clustering, job: Job): void {
  const { starts, places } = endsByBlock(ends, clustering);
  const groups = groupByCluster(clustering.clusterOf, clustering.clusterCount);
  const random = new Random(deriveSeed(job.seed, -1));
  const numberOf = new Int32Array(clustering.clusterOf.length).fill(-1);
  const pairs = new PairSet();
  let [near, far, farNodes] = [0, 0, 0].map(() => new Int32Array(0));
  const trail = new Trail(job.checkpoint, "between");
  trail.enter("ends", {}, () => [random.state, ends]);
  trail.stretches(clustering.clusterCount, 1, (block) => {
    job.progress(starts[block], places.length, "edge ends");
    const own = places.subarray(starts[block], starts[block + 1]);
    const members = groups.members.subarray(groups.starts[block], groups.starts[block + 1]);
    [near, far, farNodes] = [near, far, farNodes].map((array) => withRoom(array, own.length));
    for (let i = 0; i < members.length; i++) numberOf[members[i]] = i;
    // A loop of its own, in which the cache misses overlap.
    for (let i = 0; i < own.length; i++) far[i] = ends[(own[i] ^ 1) >>> 0];
    let farCount = 0;
    for (let i = 0; i < own.length; i++) {
      if (numberOf[far[i]] < 0) {
        farNodes[farCount] = far[i];
        numberOf[far[i]] = farCount++;
      }
      far[i] = numberOf[far[i]];
      near[i] = numberOf[ends[own[i]]];
    }
    pairs.reset(farCount, members.length, own.length);
    tradeEnds(near.subarray(0, own.length), far, pairs, random);
    for (let i = 0; i < own.length; i++) ends[own[i]] = members[near[i]];
    for (let i = 0; i < farCount; i++) numberOf[farNodes[i]] = -1;
    for (let i = 0; i < members.length; i++) numberOf[members[i]] = -1;
  });
}

function tradeEnds(near: Int32Array, far: Int32Array, pairs: PairSet, random: Random): void {
  for (let i = 0; i < near.length; i++) pairs.add(far[i], near[i]);
  for (let sweep = 0; sweep < SWAPS_PER_EDGE / 2; sweep++) {
    for (let i = 0; i < near.length; i++) {
      const j = random.below(near.length);
      const mine = near[i];
      const theirs = near[j];
      if (pairs.has(far[i], theirs) || pairs.has(far[j], mine)) continue;
      pairs.delete(far[i], mine);
      pairs.delete(far[j], theirs);
      pairs.add(far[i], theirs);
      pairs.add(far[j], mine);
      near[i] = theirs;
      near[j] = mine;
    }
  }
}
