/** One step of MCL, column by column: expansion, pruning, inflation. A column never holds more than `recover` entries. */
import { Checkpoint, type CheckpointPlace } from "../../core/checkpoint.js";
import { withRoom } from "../../core/shared.js";
import { defineKernel } from "../../parallel/kernel.js";
import { Column, type Needs } from "./column.js";
import { allocateBlock, BLOCK_COLUMNS, type Block, type Matrix } from "./matrix.js";

/** The names and defaults are mcl's, but for `tail`. */
export interface StepOptions extends Needs {
  readonly inflation: number;
  /** Short of recovery, at most this many entries stay. */
  readonly select: number;
  /** After inflation, the smallest entries go for as long as they add up to less than this. */
  readonly tail: number;
}

export interface Step extends StepOptions {
  readonly matrix: Matrix;
  readonly size: number;
  readonly shared: boolean;
  /** Counts the finished columns. */
  readonly done: Int32Array;
  /** The blocks that the journal lacks. */
  readonly open: Int32Array;
  readonly place: CheckpointPlace | null;
}

export const JOURNAL = "blocks";
export type Stepped = [index: number, block: Block];

// One thread's, kept from step to step and from graph to graph.
let column = new Column(0);
let rows = new Int32Array(0);
let values = new Float32Array(0);
const ends = new Uint32Array(BLOCK_COLUMNS + 1);

export const stepBlocks = defineKernel(import.meta.url, "stepBlocks", (step: Step) => {
  if (column.room < step.size) column = new Column(Math.max(step.size, 2 * column.room));
  const journal = new Checkpoint(step.place).journal<Stepped>(JOURNAL);
  return (chunk): Block => {
    const index = step.open[chunk];
    const columns = step.matrix[index].offsets.length - 1;
    let chaos = 0;
    for (let i = 0; i < columns; i++) {
      column.expand(step.matrix, step.matrix[index], i, step);
      prune(column, step);
      chaos = Math.max(chaos, chaosOf(column));
      inflate(column, step);
      ends[i + 1] = ends[i] + column.length;
      rows = withRoom(rows, ends[i + 1]);
      values = withRoom(values, ends[i + 1]);
      writeNormalised(column, rows, values, ends[i]);
    }
    Atomics.add(step.done, 0, columns);
    const block = allocateBlock(columns, ends[columns], step.shared);
    block.offsets.set(ends.subarray(0, columns + 1));
    block.rows.set(rows.subarray(0, ends[columns]));
    block.values.set(values.subarray(0, ends[columns]));
    const stepped = { ...block, chaos };
    journal.append([index, stepped]);
    return stepped;
  };
});

function prune(column: Column, { prune: inverse, select, recover, recoverShare }: StepOptions): void {
  const { length, values } = column;
  const cutoff = 1 / inverse;
  let count = 0;
  for (let i = 0; i < length; i++) count += +(values[i] >= cutoff);
  const least = Math.max(1, Math.min(count, select));
  if (least < length) column.keepLargest(least, Math.max(least, recover), recoverShare);
}

function chaosOf({ length, values }: Column): number {
  let sum = 0;
  let squares = 0;
  let largest = 0;
  for (let i = 0; i < length; i++) {
    sum += values[i];
    squares += values[i] * values[i];
    if (values[i] > largest) largest = values[i];
  }
  return (largest / sum - squares / (sum * sum)) * length;
}

/** Entries are scaled by the largest first, so that no power of them all underflows. */
function inflate(column: Column, { inflation, tail }: StepOptions): void {
  const { length, values } = column;
  let largest = 0;
  for (let i = 0; i < length; i++) if (values[i] > largest) largest = values[i];
  let total = 0;
  for (let i = 0; i < length; i++) {
    const share = values[i] / largest;
    values[i] = inflation === 2 ? share * share : share ** inflation;
    total += values[i];
  }
  if (tail > 0 && length > 1) column.keepLargest(1, length, (1 - tail) * total);
}

function writeNormalised(column: Column, intoRows: Int32Array, intoValues: Float32Array, at: number): void {
  const { length, rows, values } = column;
  let total = 0;
  for (let i = 0; i < length; i++) total += values[i];
  for (let i = 0; i < length; i++) {
    intoRows[at + i] = rows[i];
    intoValues[at + i] = values[i] / total;
  }
}
