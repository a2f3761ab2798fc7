/** Branch and cut on one component. A step is one solve, and between steps the whole search is plain data. */
import type { Highs } from "highs";
import { deriveSeed } from "../../core/random.js";
import { UnionFind } from "../../core/union-find.js";
import { EPSILON, oddCycleCuts, type Point, pairOf, triangleCuts, twoPartitionCuts } from "./cuts.js";
import { type Incumbent, type Means, polish } from "./heuristic.js";
import { cheapBound, forEachAttraction, type Problem } from "./problem.js";
import { type LpState, Relaxation, type Restrictions } from "./relaxation.js";

interface TreeNode extends Restrictions {
  bound: number;
  /** Its bound after each solve. */
  readonly history: number[];
}

export interface TreeState {
  incumbent: Incumbent;
  /** The last is the one at hand. */
  open: TreeNode[];
  lp: LpState;
  nodes: number;
  steps: number;
}

export interface TreeOptions {
  readonly seed: number;
  /** A better partition is better by at least this much. */
  readonly grain: number;
  /** Whether the cuts beyond triangles are used. */
  readonly strongCuts: boolean;
}

/** A node is branched on when this many solves have closed less than a share of its gap. */
const PATIENCE = { root: { solves: 12, share: 0.04 }, other: { solves: 3, share: 0.15 } };
/** About a second, and at least five solves. */
const WORK_PER_RESTART = 5e7;
/** Keeps HiGHS far inside its heap of 2 GiB. */
const MOST_NONZEROS = 3_000_000;
const MOST_HEAP_BYTES = 2 ** 30;

export function plantTree(problem: Problem, incumbent: Incumbent): TreeState {
  const root = { fixed: [], split: [], bound: cheapBound(problem), history: [] };
  return { incumbent, open: [root], lp: { pairs: [], rows: [], fixed: new Map() }, nodes: 1, steps: 0 };
}

export function boundOf({ incumbent, open }: TreeState): number {
  return open.reduce((most, { bound }) => Math.max(most, bound), incumbent.worth);
}

/** Closes the nodes that cannot hold a better partition. */
export function fathom(state: TreeState, grain: number): void {
  state.open = state.open.filter(({ bound }) => bound >= state.incumbent.worth + grain);
}

export class Tree {
  private readonly lp: Relaxation;
  private readonly point: Point;
  private work = 0;

  constructor(
    private readonly highs: Highs,
    private readonly problem: Problem,
    private readonly state: TreeState,
    private readonly options: TreeOptions & Means,
  ) {
    const n = problem.graph.nodeCount;
    const friends = Array.from({ length: n }, (): number[] => []);
    forEachAttraction(problem, (a, b) => {
      friends[a].push(b);
      friends[b].push(a);
    });
    this.lp = new Relaxation(highs, problem, state.lp);
    this.point = { n, x: this.lp.x, friends };
  }

  dispose(): void {
    this.lp.dispose();
  }

  get hasRoom(): boolean {
    return this.lp.nonzeros < MOST_NONZEROS && this.highs.memoryBytes < MOST_HEAP_BYTES;
  }

  /**
   * Solves the node at hand, and closes it, cuts or branches. Now and then it rebuilds the LP instead, and only then
   * may the state be saved. It is `stuck` if the solver did not finish.
   */
  step(seconds: number): "stepped" | "restarted" | "stuck" {
    const { state, lp } = this;
    const { grain, random, seed } = this.options;
    const node = state.open[state.open.length - 1];
    const isOpen = (): boolean => node.bound >= state.incumbent.worth + grain;
    random.reseed(deriveSeed(seed, state.steps++));
    const solved = lp.restrict(node) ? lp.solve(seconds) : { bound: Number.NEGATIVE_INFINITY, finished: true, work: 0 };
    node.bound = Math.min(node.bound, solved.bound);
    this.work += Math.min(solved.work, WORK_PER_RESTART / 5);
    if (solved.finished && isOpen()) {
      if (this.work > WORK_PER_RESTART) {
        this.work = 0;
        lp.restart();
        return "restarted";
      }
      node.history.push(node.bound);
      this.round();
    }
    if (solved.finished && isOpen()) {
      if (state.nodes === 1) lp.fixByReducedCost(solved.bound - state.incumbent.worth - grain);
      if (this.cut(node)) return "stepped";
      const children = this.branch(node);
      state.open.splice(-1, 1, ...children);
      state.nodes += children.length;
    }
    fathom(state, grain);
    state.open.sort((a, b) => a.bound - b.bound);
    return solved.finished ? "stepped" : "stuck";
  }

  /** The components of the attractions that the solution mostly keeps, improved. For a whole solution, it is worth as much. */
  private round(): void {
    const { n, x, friends } = this.point;
    const sets = new UnionFind(n);
    for (let a = 0; a < n; a++) for (const b of friends[a]) if (x[a * n + b] > 0.5 + EPSILON) sets.unite(a, b);
    const found = polish(this.problem, sets.roots(), this.options);
    if (found.worth > this.state.incumbent.worth + this.options.grain / 2) this.state.incumbent = found;
  }

  /** Returns whether the node is to be solved again. */
  private cut({ history, bound }: TreeNode): boolean {
    const { point, lp, state } = this;
    const { random, strongCuts } = this.options;
    const { solves, share } = state.nodes === 1 ? PATIENCE.root : PATIENCE.other;
    const gap = bound - state.incumbent.worth;
    const stalled = history.length > solves && history[history.length - 1 - solves] - bound < share * gap;
    if (stalled && point.x.some((value) => value > EPSILON && value < 1 - EPSILON)) return false;
    if (!stalled) lp.dropSlackRows();
    const most = 300 + 6 * point.n;
    const triangles = lp.addRows(triangleCuts(point, most, random));
    // The stronger cuts are dense, and wasted on a solution that the triangles are still about to change.
    if (!strongCuts || triangles > most / 4) return triangles > 0;
    return (
      triangles +
        lp.addRows([...twoPartitionCuts(point, most / 3, random), ...oddCycleCuts(point, most / 10, random)]) >
      0
    );
  }

  /**
   * Three nodes are all together, or one pair of them is at most. It takes the triple that is furthest from both, among
   * strong nodes, or else one fractional pair. A whole solution has been rounded to an incumbent as good, and closes.
   */
  private branch({ fixed, split, bound }: TreeNode): TreeNode[] {
    const { n, x, friends } = this.point;
    const { strength } = this.problem;
    const child = (values: [number, number][], triples: number[][] = []): TreeNode => ({
      fixed: [...fixed, ...values],
      split: [...split, ...triples],
      bound,
      history: [],
    });
    let [triple, score] = [[] as number[], 0];
    for (let j = 0; j < n; j++) {
      for (const i of friends[j]) {
        for (const k of friends[j]) {
          const distance = 1 - Math.abs(x[i * n + j] + x[j * n + k] + x[i * n + k] - 2);
          const value = k < i && distance > 0.05 ? distance ** 2 * strength[i] * strength[j] * strength[k] : 0;
          if (value > score) [triple, score] = [[pairOf(n, i, j), pairOf(n, j, k), pairOf(n, i, k)], value];
        }
      }
    }
    if (score > 0) return [child([], [triple]), child(triple.map((pair) => [pair, 1]))];
    const torn = this.state.lp.pairs.reduce((a, b) => (Math.abs(x[b] - 0.5) < Math.abs(x[a] - 0.5) ? b : a));
    return Math.abs(x[torn] - 0.5) > 0.5 - EPSILON ? [] : [child([[torn, 0]]), child([[torn, 1]])];
  }
}
