/** Local moving: nodes move to their best cluster until no node whose surroundings changed can do better. */
import type { Random } from "../../core/random.js";
import type { Team } from "../../parallel/team.js";
import { moveInBatches } from "./batches.js";
import { bestCluster, type Clusters, Mover } from "./moves.js";
import type { Workspace } from "./workspace.js";

/** Smaller levels go through the queue alone. The choice rests on the level, never on the number of threads. */
const FEWEST_NODES_FOR_BATCHES = 8192;

/** Improves `clusters` in place, and returns the number of moves. Every move raises the quality. */
export function moveNodes(clusters: Clusters, workspace: Workspace, random: Random, team: Team): number {
  const { nodeCount } = clusters.level;
  const mover = new Mover(clusters, workspace.scratch);
  const waiting = workspace.waiting.fill(1, 0, nodeCount);
  if (nodeCount >= FEWEST_NODES_FOR_BATCHES) moveInBatches(mover, workspace, random, team);
  const queue = workspace.groups.members;
  let queued = 0;
  for (let node = 0; node < nodeCount; node++) if (waiting[node] === 1) queue[queued++] = node;
  random.shuffle(queue, 0, queued);
  drainQueue(mover, queue, queued, waiting);
  return mover.moves;
}

/** Visits the queue's nodes. One that moves puts back its neighbours outside its new cluster. */
function drainQueue(mover: Mover, queue: Int32Array, length: number, waiting: Uint8Array): void {
  const { clusters } = mover;
  const { clusterOf } = clusters;
  const { nodeCount, starts, ends, neighbours } = clusters.level;
  let tail = length === nodeCount ? 0 : length;
  for (let head = 0, left = length; left > 0; left--) {
    const node = queue[head];
    head = head + 1 === nodeCount ? 0 : head + 1;
    waiting[node] = 0;
    const target = bestCluster(clusters, node);
    if (target === clusterOf[node]) continue;
    mover.move(node, target);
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
