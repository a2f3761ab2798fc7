/** Local moving: nodes move to their best cluster until no node whose surroundings changed can do better. */

import type { Random } from "../../core/random.js";
import { Trail } from "../../core/trail.js";
import type { Team } from "../../parallel/team.js";
import { drainQueue } from "../multilevel/queue.js";
import type { Workspace } from "../multilevel/workspace.js";
import { moveInBatches } from "./batches.js";
import { type Clusters, Mover } from "./moves.js";

/** Smaller levels go through the queue alone. The choice rests on the level, never on the number of threads. */
const FEWEST_NODES_FOR_BATCHES = 8192;

/** Improves `clusters` in place, and returns the number of moves. Every move raises the quality. */
export function moveNodes(
  clusters: Clusters,
  workspace: Workspace,
  random: Random,
  team: Team,
  trail = Trail.none,
): number {
  const { clusterMass, clusterSize, level } = clusters;
  const { scratch, waiting, woken } = workspace;
  const mover = new Mover(clusters, scratch);
  waiting.fill(1, 0, level.nodeCount);
  trail.enter("moves", mover.counts, () =>
    [clusterMass, clusterSize, scratch, waiting, woken].map((array) => array.subarray(0, level.nodeCount)),
  );
  const drain = (): void => drainQueue(mover, workspace, random, trail);
  if (level.nodeCount < FEWEST_NODES_FOR_BATCHES) drain();
  else trail.phases(() => moveInBatches(mover, workspace, random, team, trail), drain);
  trail.leave();
  return mover.counts.moves;
}
