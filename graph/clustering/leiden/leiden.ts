/**
 * The Leiden algorithm: Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected
 * communities", Scientific Reports 9, 5233 (2019). moves.ts derives the gains.
 */
import { deriveSeed, Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import type { Topology } from "../../core/types.js";
import { Team } from "../../parallel/team.js";
import type { ClusterMethod, Job } from "../method.js";
import { aggregate } from "../multilevel/aggregate.js";
import { baseLevel, type Level, measureStrengths, renumber } from "../multilevel/level.js";
import { type Workspace, workspaceFor } from "../multilevel/workspace.js";
import type { Clusters } from "./moves.js";
import { moveNodes } from "./moving.js";
import { measureQuality } from "./quality.js";
import { refine, splitIntoComponents } from "./refine.js";

export interface LeidenOptions {
  readonly objective: "cpm" | "modularity";
  readonly resolution: number;
  /** "stable" goes on until an iteration moves nothing, or `maxIterations` are done. */
  readonly iterations: number | "stable";
  readonly maxIterations?: number;
  /** False aggregates the clusters as they are, which is the Louvain algorithm. */
  readonly refine?: boolean;
}

interface Search {
  readonly base: Level;
  readonly penalty: number;
  readonly refining: boolean;
  readonly hasty?: boolean;
  readonly workspace: Workspace;
  readonly team: Team;
  /** Takes the share of an iteration that is done. */
  readonly report: (share: number) => void;
}

interface State {
  /** The number of finished iterations. */
  done: number;
  stable: boolean;
  readonly groupOf: Int32Array;
}

const FEWEST_EDGES_FOR_THREADS = 300_000;

/** With refinement, every group of the result is connected. */
export function leidenMethod(options: LeidenOptions): ClusterMethod {
  let workspace: Workspace | undefined;
  return (graph, job) => {
    workspace = workspaceFor(graph, workspace);
    const { groupOf, done, stable } = search(graph, options, workspace, job);
    const stopped = options.iterations !== "stable" ? "iterations" : stable ? "stable" : "maxIterations";
    if (stopped === "maxIterations")
      job.warn(`the clustering is not stable: nodes still moved in iteration ${done}. Raise maxIterations to go on`);
    const figures = () => ({
      [options.objective]: measureQuality(graph, groupOf, options.resolution)[options.objective],
      iterations: done,
      stopped,
    });
    return { groupOf, figures };
  };
}

function search(
  graph: Topology,
  {
    objective,
    resolution,
    iterations,
    maxIterations = Number.POSITIVE_INFINITY,
    refine: refining = true,
  }: LeidenOptions,
  workspace: Workspace,
  job: Job,
): State {
  const mass = workspace.baseMass.fill(1, 0, graph.nodeCount);
  const penalty = objective === "cpm" ? resolution : resolution / (measureStrengths(graph, mass) || 1);
  const state = job.checkpoint.load<State>("leiden") ?? {
    done: 0,
    stable: false,
    groupOf: range(graph.nodeCount),
  };
  const expected = (): number => (iterations === "stable" ? state.done + 1 : iterations);
  const setting: Search = {
    base: baseLevel(graph, mass),
    penalty,
    refining,
    hasty: objective === "modularity" && iterations !== "stable",
    workspace,
    team: job.team.ifWorth(graph.edgeCount >= FEWEST_EDGES_FOR_THREADS),
    report: (share) => job.progress(state.done + share, expected(), "iterations"),
  };
  while (iterations === "stable" ? !state.stable && state.done < maxIterations : state.done < iterations) {
    state.stable = iterate(setting, state.groupOf, deriveSeed(job.seed, state.done)) === 0;
    state.done++;
    job.checkpoint.save("leiden", state);
  }
  return state;
}

/** One iteration from the given groups, in place, for any masses and penalty. Returns the number of moves. */
export function improvePartition(
  { graph, mass, penalty }: { graph: Topology; mass: Float64Array; penalty: number },
  groupOf: Int32Array,
  workspace: Workspace,
  seed: number,
): number {
  const setting = {
    base: baseLevel(graph, mass),
    penalty,
    refining: true,
    workspace,
    team: Team.solo,
    report: () => {},
  };
  return iterate(setting, groupOf, seed);
}

/**
 * Moves, refines and aggregates until every cluster is one node of the top level, and returns the number of moves.
 * On the way up, `groupOf` holds the node of the current level that each node of the graph lies in.
 */
function iterate(
  { base, penalty, refining, hasty, workspace, team, report }: Search,
  groupOf: Int32Array,
  seed: number,
): number {
  const { clusterMass, clusterSize, partOf, groups, rooms, scratch } = workspace;
  const random = new Random(seed);
  workspace.clusterOf.set(groupOf);
  for (let node = 0; node < groupOf.length; node++) groupOf[node] = node;
  let moves = 0;
  for (let level = base, depth = 0; ; depth++) {
    report(1 - 0.6 ** depth);
    const clusterOf = workspace.clusterOf.subarray(0, level.nodeCount);
    const clusters: Clusters = { level, penalty, clusterOf, clusterMass, clusterSize, hasty };
    moves += moveNodes(clusters, workspace, random, team);
    const clusterCount = renumber(clusterOf, scratch);
    if (clusterCount === level.nodeCount) return moves;
    let partCount = refining
      ? refine(clusters, clusterCount, workspace, { seed: random.uint32(), team })
      : clusterCount;
    if (!refining) partOf.set(clusterOf);
    if (partCount === level.nodeCount) partCount = splitIntoComponents(clusters, workspace);
    if (partCount === level.nodeCount) return moves;
    lift(groupOf, clusterOf, workspace, partCount);
    level = aggregate({ fine: level, groupOf: partOf, groupCount: partCount, groups, room: rooms[depth % 2] }, team);
  }
}

/** Carries both maps up a level: each part becomes a node, in the cluster that its nodes were in. */
function lift(groupOf: Int32Array, clusterOf: Int32Array, { partOf, scratch }: Workspace, partCount: number): void {
  for (let node = 0; node < groupOf.length; node++) groupOf[node] = partOf[groupOf[node]];
  for (let node = 0; node < clusterOf.length; node++) scratch[partOf[node]] = clusterOf[node];
  clusterOf.set(scratch.subarray(0, partCount));
}
