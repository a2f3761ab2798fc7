import type { Random } from "../../core/random.js";
import type { Level } from "./level.js";
import type { Workspace } from "./workspace.js";

/** What an objective brings to local moving. */
export interface Improver {
  readonly level: Level;
  readonly clusterOf: Int32Array;
  /** Moves a node if that clearly pays, and says whether it did. */
  improve(node: number): boolean;
}

/**
 * Visits the nodes marked as waiting, in random order. One that moves puts back its neighbours outside its
 * new cluster, so the queue runs out when no node whose surroundings changed can do better.
 */
export function drainQueue(improver: Improver, { waiting, groups }: Workspace, random: Random): void {
  const { clusterOf } = improver;
  const { nodeCount, starts, ends, neighbours } = improver.level;
  const queue = groups.members;
  let left = 0;
  for (let node = 0; node < nodeCount; node++) if (waiting[node] === 1) queue[left++] = node;
  random.shuffle(queue, 0, left);
  for (let head = 0, tail = left === nodeCount ? 0 : left; left > 0; left--) {
    const node = queue[head];
    head = head + 1 === nodeCount ? 0 : head + 1;
    waiting[node] = 0;
    if (!improver.improve(node)) continue;
    const target = clusterOf[node];
    for (let e = starts[node], end = ends[node]; e < end; e++) {
      const neighbour = neighbours[e];
      if (waiting[neighbour] === 1 || clusterOf[neighbour] === target) continue;
      waiting[neighbour] = 1;
      queue[tail] = neighbour;
      tail = tail + 1 === nodeCount ? 0 : tail + 1;
      left++;
    }
  }
}
