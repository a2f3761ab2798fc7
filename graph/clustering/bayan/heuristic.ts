/** The lower bound: many runs of Leiden, and a local search that breaks up a part of the best one and runs it again. */
import type { Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import { improvePartition } from "../leiden/leiden.js";
import { renumber } from "../multilevel/level.js";
import type { Workspace } from "../multilevel/workspace.js";
import { type Problem, worthOf } from "./problem.js";

export interface Incumbent {
  readonly groupOf: Int32Array;
  readonly worth: number;
}

const MOST_RUNS = 1500;
/** Runs from scratch, and then from the best since, take turns at this pace. */
const RUNS_PER_START = 25;

export interface Means {
  readonly workspace: Workspace;
  readonly random: Random;
  readonly expired: () => boolean;
}

/** Leiden from the given groups, which it overwrites, until nothing moves. */
export function polish(problem: Problem, groupOf: Int32Array, { workspace, random, expired }: Means): Incumbent {
  const { graph, strength: mass, penalty } = problem;
  while (improvePartition({ graph, mass, penalty }, groupOf, workspace, random.uint32()) > 0 && !expired());
  return { groupOf, worth: worthOf(problem, groupOf) };
}

export function findIncumbent(problem: Problem, means: Means): Incumbent {
  const { nodeCount } = problem.graph;
  let best = polish(problem, range(nodeCount), means);
  for (
    let run = 1, current = best;
    run < Math.min(MOST_RUNS, (nodeCount * nodeCount) / 12) && !means.expired();
    run++
  ) {
    const fresh = run % RUNS_PER_START === 0 && run < MOST_RUNS / 2;
    if (run === MOST_RUNS / 2) current = best;
    const found = polish(problem, fresh ? range(nodeCount) : shake(problem, current.groupOf, means.random), means);
    if (fresh || found.worth >= current.worth) current = found;
    if (found.worth > best.worth) best = found;
  }
  return best;
}

/** The clusters met on a short random walk are either merged or dissolved. */
function shake({ graph }: Problem, groupOf: Int32Array, random: Random): Int32Array {
  const { nodeCount, offsets, neighbours } = graph;
  const met = new Set<number>();
  const wanted = 2 + random.below(3);
  let node = random.below(nodeCount);
  for (let step = 0; step < 60 && met.size < wanted; step++) {
    met.add(groupOf[node]);
    node = neighbours[offsets[node] + random.below(offsets[node + 1] - offsets[node])];
  }
  const merging = random.below(3) === 0;
  const shaken = groupOf.map((group, own) => (met.has(group) ? nodeCount + (merging ? 0 : own) : group));
  renumber(shaken, new Int32Array(2 * nodeCount).fill(-1));
  return shaken;
}
