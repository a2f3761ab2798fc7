/** Local moving: nodes move to their best cluster until no node whose surroundings changed can do better. */
import type { Random } from "../../core/random.js";
import type { Team } from "../../parallel/team.js";
import { drainQueue } from "../multilevel/queue.js";
import type { Workspace } from "../multilevel/workspace.js";
import { moveInBatches } from "./batches.js";
import { type Clusters, Mover } from "./moves.js";

/** Smaller levels go through the queue alone. The choice rests on the level, never on the number of threads. */
const FEWEST_NODES_FOR_BATCHES = 8192;

/** Improves `clusters` in place, and returns the number of moves. Every move raises the quality. */
export function moveNodes(clusters: Clusters, workspace: Workspace, random: Random, team: Team): number {
  const { nodeCount } = clusters.level;
  const mover = new Mover(clusters, workspace.scratch);
  workspace.waiting.fill(1, 0, nodeCount);
  if (nodeCount >= FEWEST_NODES_FOR_BATCHES) moveInBatches(mover, workspace, random, team);
  drainQueue(mover, workspace, random);
  return mover.moves;
}
