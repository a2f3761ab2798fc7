/** One column of the next matrix while it is worked on. Its memory is one thread's, and serves every step. */
import { BLOCK_BITS, BLOCK_COLUMNS, type Block, type Matrix } from "./matrix.js";

/** Keeps a sum from being zero, which marks a row as unseen, and from being a denormal, which is slow. */
const LEAST = 1e-30;
/** Values up to 1 fall into bins by their leading bits, eight to a factor of two. The last takes all the smallest. */
const BINS = 256;
const binOf = (bits: number): number => Math.max(0, Math.min(BINS - 1, (0x3f800000 >> 20) - (bits >> 20)));
const FEWEST_FOR_BINS = 48;

/** What pruning will ask of a column. */
export interface Needs {
  /** Entries under 1 / prune go... */
  readonly prune: number;
  /** ...unless less than `recoverShare` of the column is then left, and up to this many are kept. */
  readonly recover: number;
  readonly recoverShare: number;
}

export class Column {
  length = 0;
  readonly rows: Int32Array;
  readonly values: Float32Array;
  private readonly bits: Int32Array;
  /** By row. All zero between columns. */
  private readonly sums: Float64Array;
  /** The rows that a sparse column has reached. */
  private readonly seen: Int32Array;
  private readonly border: Float32Array;
  private readonly binCounts = new Int32Array(BINS);
  private readonly binMasses = new Float64Array(BINS);

  constructor(readonly room: number) {
    this.sums = new Float64Array(room);
    this.seen = new Int32Array(room + 1);
    this.rows = new Int32Array(room + 1);
    this.values = new Float32Array(room + 1);
    this.border = new Float32Array(room);
    this.bits = new Int32Array(this.values.buffer);
  }

  /** Becomes a column of the matrix's square. One that will reach most rows does not keep track of which. */
  expand(matrix: Matrix, block: Block, column: number, needs: Needs & { size: number }): void {
    const [from, to] = [block.offsets[column], block.offsets[column + 1]];
    const full = (to - from) ** 2 > needs.size;
    let reached = 0;
    for (let e = from; e < to; e++) {
      const source = matrix[block.rows[e] >> BLOCK_BITS];
      if (full) this.add(source, block.rows[e] & (BLOCK_COLUMNS - 1), block.values, e);
      else reached = this.addTracking(source, block.rows[e] & (BLOCK_COLUMNS - 1), block.values, e, reached);
    }
    const [seen, count] = full ? [null, needs.size] : [this.seen, reached];
    // Most entries are far too small to stay, and are listed only if the others turn out not to be enough.
    const mass = this.gather(seen, count, 0.1 / needs.prune);
    if (this.length === 0 || (mass < needs.recoverShare && this.length < needs.recover)) this.gather(seen, count, 0);
    if (seen === null) this.sums.fill(0, 0, count);
    else for (let i = 0; i < count; i++) this.sums[seen[i]] = 0;
  }

  /** Keeps the largest entries: at least `least`, then more until they add up to `enough`, but never over `most`. */
  keepLargest(least: number, most: number, enough: number): void {
    const { length, rows, values, bits, border } = this;
    let [bin, count, mass] = [-1, 0, 0];
    const done = (taken: number, sum: number): boolean => taken >= most || (taken >= least && sum >= enough);
    if (length >= FEWEST_FOR_BINS) {
      const { binCounts, binMasses } = this.fillBins();
      for (bin = 0; bin < BINS && !done(count + binCounts[bin], mass + binMasses[bin]); bin++) {
        count += binCounts[bin];
        mass += binMasses[bin];
      }
    }
    // Only the bin that the border runs through is sorted.
    let candidates = 0;
    for (let i = 0; i < length; i++) if (bin < 0 || binOf(bits[i]) === bin) border[candidates++] = values[i];
    const sorted = border.subarray(0, candidates).sort();
    for (; candidates > 0 && !done(count, mass); count++) mass += border[--candidates];
    if (count === length) return;
    // Entries equal to the last one taken stay too while there is room, so that symmetric nodes fare alike.
    const smallest = border[candidates];
    let ties = most - count + sorted.lastIndexOf(smallest) + 1 - candidates;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      if (value < smallest || (value === smallest && ties-- <= 0)) continue;
      rows[kept] = rows[i];
      values[kept++] = value;
    }
    this.length = kept;
  }

  private fillBins(): { binCounts: Int32Array; binMasses: Float64Array } {
    const { length, values, bits } = this;
    const binCounts = this.binCounts.fill(0);
    const binMasses = this.binMasses.fill(0);
    for (let i = 0; i < length; i++) {
      const bin = binOf(bits[i]);
      binCounts[bin]++;
      binMasses[bin] += values[i];
    }
    return { binCounts, binMasses };
  }

  /** Most of MCL's time is spent here. The factor comes by its index, since a number would be boxed. */
  private add({ offsets, rows, values }: Block, column: number, factors: Float32Array, at: number): void {
    const { sums } = this;
    const factor = factors[at];
    const end = offsets[column + 1] | 0;
    let e = offsets[column] | 0;
    for (; e + 3 < end; e += 4) {
      sums[rows[e]] += factor * values[e];
      sums[rows[e + 1]] += factor * values[e + 1];
      sums[rows[e + 2]] += factor * values[e + 2];
      sums[rows[e + 3]] += factor * values[e + 3];
    }
    for (; e < end; e++) sums[rows[e]] += factor * values[e];
  }

  /** Whether a row is new cannot be predicted, so each is listed and only the count depends on it. */
  private addTracking(
    { offsets, rows, values }: Block,
    column: number,
    factors: Float32Array,
    at: number,
    count: number,
  ): number {
    const { sums, seen } = this;
    const factor = factors[at];
    let reached = count;
    for (let e = offsets[column] | 0, end = offsets[column + 1] | 0; e < end; e++) {
      const sum = sums[rows[e]];
      seen[reached] = rows[e];
      reached += +(sum === 0);
      sums[rows[e]] = sum + factor * values[e] + LEAST;
    }
    return reached;
  }

  /** Lists the entries above `floor`, among the seen rows or all, and returns their sum. */
  private gather(seen: Int32Array | null, count: number, floor: number): number {
    const { sums, rows, values } = this;
    let length = 0;
    let mass = 0;
    for (let i = 0; i < count; i++) {
      const row = seen === null ? i : seen[i];
      if (sums[row] <= floor) continue;
      rows[length] = row;
      values[length++] = sums[row];
      mass += sums[row];
    }
    this.length = length;
    return mass;
  }
}
