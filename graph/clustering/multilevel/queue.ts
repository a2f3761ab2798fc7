import type { Random } from "../../core/random.js";
import type { Trail } from "../../core/trail.js";
import type { Level } from "./level.js";
import type { Workspace } from "./workspace.js";

/** What an objective brings to local moving. */
export interface Improver {
  readonly level: Level;
  readonly clusterOf: Int32Array;
  /** Moves a node if that clearly pays, and says whether it did. */
  improve(node: number): boolean;
}

interface Cursor {
  head: number;
  tail: number;
  left: number;
}

const VISITS_PER_MARK = 2048;

/**
 * Visits the nodes marked as waiting, in random order. One that moves puts back its neighbours outside its
 * new cluster, so the queue runs out when no node whose surroundings changed can do better.
 */
export function drainQueue(improver: Improver, { waiting, groups }: Workspace, random: Random, trail: Trail): void {
  const { nodeCount } = improver.level;
  const queue = groups.members;
  const at: Cursor = { head: 0, tail: 0, left: 0 };
  if (!trail.enter("queue", at, () => [queue.subarray(0, nodeCount)])) {
    let left = 0;
    for (let node = 0; node < nodeCount; node++) if (waiting[node] === 1) queue[left++] = node;
    random.shuffle(queue, 0, left);
    at.tail = left === nodeCount ? 0 : left;
    at.left = left;
  }
  for (visit(improver, waiting, queue, at); at.left > 0; visit(improver, waiting, queue, at)) trail.mark();
  trail.leave();
}

function visit(improver: Improver, waiting: Uint8Array, queue: Int32Array, at: Cursor): void {
  const { clusterOf } = improver;
  const { nodeCount, starts, ends, neighbours } = improver.level;
  let { head, tail, left } = at;
  for (let visits = 0; left > 0 && visits < VISITS_PER_MARK; left--, visits++) {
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
  at.head = head;
  at.tail = tail;
  at.left = left;
}
