/** Fits a flat block model. It merges from one block per node down past the best number, then shakes the best and merges again. */
import { deriveSeed, Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import type { ClusterMethod, Job } from "../method.js";
import { bestOfTrials, type Scored } from "../trials.js";
import { Blocks } from "./blocks.js";
import { movePieces } from "./pieces.js";
import { mergeBlocks, splitBlocks, sweep } from "./steps.js";

export interface SbmOptions {
  readonly degreeCorrected: boolean;
  readonly trials: number;
}

interface Fit extends Scored {
  readonly count: number;
}

interface State {
  step: number;
  /** 0 for the first descent. */
  shakes: number;
  /** The last shake that paid. */
  fruitful: number;
  current: Fit;
  best: Fit;
  /** The best of this descent. */
  lowest: Fit;
}

const SHAKES = 8;
/** The search ends after this many shakes in a row that shorten the description by less than this share. */
const PATIENCE = 2;
const FRUITFUL_SHARE = 0.0005;
/** The share of the blocks that one round merges away: far above the best number, on the first descent, and on later ones. */
const MERGED = { far: 0.4, near: 0.2, again: 0.06 };
const MOST_SWEEPS = { far: 2, near: 12 };
/** Sweeps stop once one gains fewer nats a node. */
const SMALLEST_GAIN = 0.004;

export function sbmMethod({ degreeCorrected, trials }: SbmOptions): ClusterMethod {
  return (graph, job) => {
    if (graph.edgeCount === 0) return { groupOf: new Int32Array(graph.nodeCount).fill(-1) };
    const blocks = new Blocks({ ...graph, weights: null }, degreeCorrected);
    const { groupOf, count } = bestOfTrials(trials, job, (trial) => fit(blocks, trial));
    const figures = () => {
      blocks.load(groupOf, count);
      return { descriptionLength: blocks.descriptionLength(true), blocks: count };
    };
    return { groupOf, figures };
  };
}

const snapshot = (blocks: Blocks): Fit => ({
  groupOf: blocks.blockOf.slice(),
  count: blocks.count,
  cost: blocks.descriptionLength(false),
});

function start(blocks: Blocks): State {
  const { nodeCount } = blocks.graph;
  blocks.load(new Int32Array(nodeCount), 1);
  const best = snapshot(blocks);
  const current = { groupOf: range(nodeCount), count: nodeCount, cost: Number.POSITIVE_INFINITY };
  return { step: 0, shakes: 0, fruitful: 0, current, best, lowest: current };
}

function fit(blocks: Blocks, { seed, checkpoint, progress }: Job): Fit {
  const { nodeCount, edgeCount } = blocks.graph;
  const state = checkpoint.load<State>("blocks") ?? start(blocks);
  const random = new Random(0);
  // Each kind of move is repeated for as long as it pays. Far above the best number, little is worth tuning.
  const settle = (far = false): Fit => {
    const most = far ? MOST_SWEEPS.far : MOST_SWEEPS.near;
    const pays = (move: typeof sweep): boolean => move(blocks, random) > SMALLEST_GAIN * nodeCount;
    for (let round = 0, pieces = !far, nodes = true; round < most && (pieces || nodes); round++) {
      pieces &&= pays(movePieces);
      nodes &&= pays(sweep);
    }
    return snapshot(blocks);
  };
  blocks.load(state.current.groupOf.slice(), state.current.count);
  for (;;) {
    random.reseed(deriveSeed(seed, state.step++));
    const { count } = blocks;
    progress(
      state.shakes > 0 ? 0.4 + (0.6 * (state.shakes - 1)) / SHAKES : 0.4 * (1 - Math.log(count) / Math.log(nodeCount)),
      1,
      "steps",
    );
    if (count > 1 && count > (state.shakes === 0 ? 0.6 : 0.88) * state.lowest.count - 1) {
      // A flat model cannot tell more than about the square root of the edges apart.
      const far = count > 2 * Math.sqrt(edgeCount);
      mergeBlocks(
        blocks,
        Math.ceil(count * (state.shakes > 0 ? MERGED.again : far ? MERGED.far : MERGED.near)),
        random,
      );
      state.current = settle(far);
      if (state.current.cost < state.lowest.cost) state.lowest = state.current;
    } else {
      blocks.load(state.best.groupOf.slice(), state.best.count);
      if (state.shakes++ === Math.min(SHAKES, state.fruitful + PATIENCE)) return settle();
      splitBlocks(blocks, 0.6, random);
      state.lowest = state.current = settle();
    }
    if (state.current.cost < (1 - FRUITFUL_SHARE) * state.best.cost) state.fruitful = state.shakes;
    if (state.current.cost < state.best.cost) state.best = state.current;
    if (checkpoint.due) checkpoint.save("blocks", state);
  }
}
