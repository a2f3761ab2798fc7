/** One column of the next matrix while it is worked on. Its memory is one thread's, and serves every step. */
import { BLOCK_BITS, BLOCK_COLUMNS, type Block, type Matrix } from "./matrix.js";

/** Keeps a sum from being zero, which marks a row as unseen, and from being a denormal, which is slow. */
const LEAST = 1e-30;
const PAGE_BITS = 5;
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
  /** By row. All zero between columns, as `pages` is. */
  private readonly sums: Float64Array;
  private readonly pages: Uint8Array;
  private readonly border: Float32Array;
  private readonly binCounts = new Int32Array(BINS);
  private readonly binMasses = new Float64Array(BINS);

  constructor(readonly room: number) {
    this.pages = new Uint8Array((room >> PAGE_BITS) + 1);
    this.sums = new Float64Array(this.pages.length << PAGE_BITS);
    this.rows = new Int32Array(room + 1);
    this.values = new Float32Array(room + 1);
    this.border = new Float32Array(room);
    this.bits = new Int32Array(this.values.buffer);
  }

  /** Becomes a column of the matrix's square. A full one notes only which pages of rows it reaches, and never branches. */
  expand(matrix: Matrix, block: Block, column: number, needs: Needs): void {
    const [from, to] = [block.offsets[column], block.offsets[column + 1]];
    const pageCount = Math.min(this.pages.length, (matrix.length << BLOCK_BITS) >> PAGE_BITS);
    const full = (to - from) ** 2 > 4 * pageCount;
    this.length = 0;
    for (let e = from; e < to; e++) {
      const source = matrix[block.rows[e] >> BLOCK_BITS];
      if (full) this.addByPages(source, block.rows[e] & (BLOCK_COLUMNS - 1), block.values, e);
      else this.addByRows(source, block.rows[e] & (BLOCK_COLUMNS - 1), block.values, e);
    }
    if (!full) this.gatherRows();
    else {
      // Most entries are far too small to stay, and are listed only if the others turn out not to be enough.
      const mass = this.gatherPages(pageCount, 0.1 / needs.prune);
      if (this.length === 0 || (mass < needs.recoverShare && this.length < needs.recover))
        this.gatherPages(pageCount, LEAST);
      this.clearPages(pageCount);
    }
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
  private addByPages({ offsets, rows, values }: Block, column: number, factors: Float32Array, at: number): void {
    const { sums, pages } = this;
    const factor = factors[at];
    const end = offsets[column + 1] | 0;
    let e = offsets[column] | 0;
    for (; e + 3 < end; e += 4) {
      const a = rows[e];
      const b = rows[e + 1];
      const c = rows[e + 2];
      const d = rows[e + 3];
      sums[a] += factor * values[e];
      sums[b] += factor * values[e + 1];
      sums[c] += factor * values[e + 2];
      sums[d] += factor * values[e + 3];
      pages[a >> PAGE_BITS] = pages[b >> PAGE_BITS] = pages[c >> PAGE_BITS] = pages[d >> PAGE_BITS] = 1;
    }
    for (; e < end; e++) {
      sums[rows[e]] += factor * values[e];
      pages[rows[e] >> PAGE_BITS] = 1;
    }
  }

  private addByRows({ offsets, rows, values }: Block, column: number, factors: Float32Array, at: number): void {
    const { sums, rows: seen } = this;
    const factor = factors[at];
    let { length } = this;
    for (let e = offsets[column] | 0, end = offsets[column + 1] | 0; e < end; e++) {
      const sum = sums[rows[e]];
      seen[length] = rows[e];
      length += +(sum === 0);
      sums[rows[e]] = sum + factor * values[e] + LEAST;
    }
    this.length = length;
  }

  /** Lists the entries above `floor`, and returns their sum. */
  private gatherPages(pageCount: number, floor: number): number {
    const { sums, pages, rows, values } = this;
    let length = 0;
    let mass = 0;
    for (let page = 0; page < pageCount; page++) {
      if (pages[page] === 0) continue;
      for (let row = page << PAGE_BITS, end = row + (1 << PAGE_BITS); row < end; row++) {
        if (sums[row] <= floor) continue;
        rows[length] = row;
        values[length++] = sums[row];
        mass += sums[row];
      }
    }
    this.length = length;
    return mass;
  }

  private clearPages(pageCount: number): void {
    const { sums, pages } = this;
    for (let page = 0; page < pageCount; page++) {
      const first = page;
      while (page < pageCount && pages[page] === 1) pages[page++] = 0;
      if (page > first) sums.fill(0, first << PAGE_BITS, page << PAGE_BITS);
    }
  }

  private gatherRows(): void {
    const { length, sums, rows, values } = this;
    for (let i = 0; i < length; i++) {
      values[i] = sums[rows[i]];
      sums[rows[i]] = 0;
    }
  }
}
