/** The last step of RECCS: edges that give nodes back the degree that they have lost. */
import { groupByCluster } from "../../core/clustering.js";
import type { Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import type { Clustering, Topology } from "../../core/types.js";
import type { Growing } from "./growing.js";

/** The node that lacks most is joined to others that lack some, until it lacks none or none is left for it. */
export function fitLargestFirst(growing: Growing): void {
  const { spare } = growing;
  const byDeficit: number[][] = [];
  const file = (node: number): void => {
    byDeficit[spare[node]] ??= [];
    byDeficit[spare[node]].push(node);
  };
  for (let node = 0; node < spare.length; node++) if (spare[node] > 0) file(node);
  for (let deficit = byDeficit.length - 1; deficit > 0; deficit--) {
    for (const node of byDeficit[deficit] ?? []) {
      if (spare[node] < deficit) {
        if (spare[node] > 0) file(node);
        continue;
      }
      const free = (other: number): boolean => growing.canJoin(node, other);
      for (let partner = growing.findOpen(free); partner >= 0; partner = spare[node] > 0 ? growing.findOpen(free) : -1)
        growing.join(node, partner);
    }
  }
}

/**
 * A block model of what is left: each edge that a pair of clusters lacks is drawn between their left-over stubs.
 * Loops and parallel edges are dropped, as in the first draw.
 */
export function fitByBlocks(
  growing: Growing,
  reference: Topology,
  { clusterOf, clusterCount }: Clustering,
  random: Random,
): void {
  const { starts, members } = groupByCluster(clusterOf, clusterCount);
  const stubs = Array.from(range(clusterCount), (cluster) => {
    const own: number[] = [];
    for (const node of members.subarray(starts[cluster], starts[cluster + 1]))
      for (let i = 0; i < growing.spare[node]; i++) own.push(node);
    random.shuffle(own);
    return own;
  });
  const lacking = new Float64Array(clusterCount);
  const wanted: number[] = [];
  for (let cluster = 0; cluster < clusterCount; cluster++) {
    const others: number[] = [];
    for (const [{ offsets, neighbours }, sign] of [
      [reference, 1],
      [growing.base, -1],
    ] as const) {
      for (const node of members.subarray(starts[cluster], starts[cluster + 1])) {
        for (let e = offsets[node]; e < offsets[node + 1]; e++) {
          const other = clusterOf[neighbours[e]];
          if (other < cluster) continue;
          if (lacking[other] === 0) others.push(other);
          lacking[other] += other === cluster ? sign / 2 : sign;
        }
      }
    }
    for (const other of others) {
      for (; lacking[other] > 0; lacking[other]--) wanted.push(cluster, other);
      lacking[other] = 0;
    }
  }
  const order = range(wanted.length / 2);
  random.shuffle(order);
  for (const edge of order) {
    const [left, right] = [stubs[wanted[2 * edge]], stubs[wanted[2 * edge + 1]]];
    if (left.length < (left === right ? 2 : 1) || right.length === 0) continue;
    const [a, b] = [left.pop() as number, right.pop() as number];
    if (growing.canJoin(a, b)) growing.join(a, b);
  }
}
