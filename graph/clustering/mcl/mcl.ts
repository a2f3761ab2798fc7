/**
 * Markov clustering: van Dongen, "Graph clustering via a discrete uncoupling process", SIAM Journal on Matrix Analysis
 * and Applications 30(1), 2008. A random walk's matrix is squared and inflated by turns, until it no longer changes.
 */
import type { Checkpoint } from "../../core/checkpoint.js";
import { groupByCluster } from "../../core/clustering.js";
import { sharedInt32, toShared } from "../../core/shared.js";
import { range } from "../../core/table.js";
import type { Topology } from "../../core/types.js";
import { UnionFind } from "../../core/union-find.js";
import { leidenMethod } from "../leiden/leiden.js";
import { type ClusterMethod, type Job, quietJob } from "../method.js";
import { type Block, columnOf, type Matrix, walkMatrix } from "./matrix.js";
import { type StepOptions, stepBlocks } from "./step.js";

const SETTLED_CHAOS = 1e-4;
const MOST_STEPS = 1000;
/** From here on threads pay, and so does an order of the nodes in which a column's rows are close together. */
const FEWEST_NODES_OF_A_LARGE_GRAPH = 3000;

export function mclMethod(options: StepOptions): ClusterMethod {
  return (graph, job) => {
    const size = graph.nodeCount;
    const large = size >= FEWEST_NODES_OF_A_LARGE_GRAPH;
    const team = job.team.ifWorth(large);
    const order = large ? nearbyOrder(graph, job) : range(size);
    let { steps, matrix } = loadMatrix(job.checkpoint) ?? { steps: 0, matrix: walkMatrix(graph, order, large) };
    for (; steps < MOST_STEPS && matrix.some(({ chaos }) => chaos > SETTLED_CHAOS); steps++) {
      const done = sharedInt32(1);
      const report = (): void => job.progress(done[0], size, `columns of step ${steps + 1}`);
      matrix = team.run(stepBlocks, { ...options, matrix, size, shared: large, done }, matrix.length, report);
      if (matrix.reduce((entries, { rows }) => entries + rows.length, 0) > 2 ** 22) team.collect();
      if (job.checkpoint.due) saveMatrix(job.checkpoint, steps + 1, matrix);
    }
    if (steps === MOST_STEPS) job.warn(`MCL had not settled after ${MOST_STEPS} steps. Raise the inflation`);
    const { groupOf, overlapping } = interpret(matrix, order);
    return { groupOf, figures: () => ({ steps, overlappingNodes: overlapping }) };
  };
}

/** By communities of any kind. The order changes nothing but the rounding of sums, and it is the same on every run. */
function nearbyOrder(graph: Topology, { team }: Job): Int32Array {
  const { groupOf } = leidenMethod({ objective: "modularity", resolution: 10, iterations: 1 })(graph, {
    ...quietJob(0),
    team,
  });
  return groupByCluster(groupOf, graph.nodeCount).members;
}

/** Blocks are saved one by one, in two sets by turns, so that a save that is cut short leaves the last one whole. */
function saveMatrix(checkpoint: Checkpoint, steps: number, matrix: Matrix): void {
  const set = 1 - (checkpoint.load<{ set: number }>("mcl")?.set ?? 0);
  for (const [index, block] of matrix.entries()) checkpoint.save(`mcl-${set}-${index}`, { steps, block });
  checkpoint.save("mcl", { set, steps, blocks: matrix.length });
}

function loadMatrix(checkpoint: Checkpoint): { steps: number; matrix: Matrix } | undefined {
  const head = checkpoint.load<{ set: number; steps: number; blocks: number }>("mcl");
  const matrix: Block[] = [];
  for (let index = 0; index < (head?.blocks ?? 0); index++) {
    const saved = checkpoint.load<{ steps: number; block: Block }>(`mcl-${head?.set}-${index}`);
    if (saved === undefined || saved.steps !== head?.steps) return undefined;
    const { offsets, rows, values, chaos } = saved.block;
    matrix.push({ offsets: toShared(offsets), rows: toShared(rows), values: toShared(values), chaos });
  }
  return head && { steps: head.steps, matrix };
}

/**
 * In the limit, each node's flow ends at attractors: nodes that keep some of their own. Attractors that share flow are
 * one cluster. A node that flows into several goes to the one that gets most, and on a tie to that with the lowest id.
 */
function interpret(matrix: Matrix, order: Int32Array): { groupOf: Int32Array; overlapping: number } {
  const main = (column: number): number[] => {
    const { rows, values } = columnOf(matrix, column);
    const largest = values.reduce((a, b) => Math.max(a, b), 0);
    return Array.from(rows).filter((_, i) => values[i] > 0.01 * largest);
  };
  const sets = new UnionFind(order.length);
  const rootOf = (column: number): number => sets.rootOf(order[column]);
  const unite = (a: number, b: number): void => sets.unite(order[a], order[b]);
  const attracts = order.map((_, column) => +main(column).includes(column));
  for (let column = 0; column < order.length; column++)
    if (attracts[column]) for (const row of main(column)) unite(column, row);
  let overlapping = 0;
  const targets = order.map((_, column) => {
    const { rows, values } = columnOf(matrix, column);
    const flows = new Map<number, number>();
    for (const [i, row] of rows.entries()) flows.set(rootOf(row), (flows.get(rootOf(row)) ?? 0) + values[i]);
    overlapping += +([...flows.values()].filter((flow) => flow > 0.01).length > 1);
    const heavier = (a: number[], b: number[]): number[] =>
      b[1] > a[1] + 1e-4 || (b[1] > a[1] - 1e-4 && b[0] < a[0]) ? b : a;
    return attracts[column] ? order[column] : Array.from<number[]>(flows).reduce(heavier)[0];
  });
  for (let column = 0; column < order.length; column++) sets.unite(order[column], targets[column]);
  return { groupOf: sets.roots(), overlapping };
}
