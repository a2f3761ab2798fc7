import { mix32 } from "../core/random.js";

const MOST_BITMAP_WORDS = 1 << 19;
const EMPTY = -1;

/** A set of ordered pairs: a bitmap where that is small, and otherwise a hash table. Reuses its memory. */
export class PairSet {
  /** The words in each row of the bitmap, or 0 if it is a hash table. */
  rowWords = 0;
  cells = new Int32Array(0);
  private mask = 0;

  /** Empties it, for up to `count` pairs of a row and a column. */
  reset(rows: number, columns: number, count: number): void {
    const rowWords = Math.max(1, Math.ceil(columns / 32));
    const bitmap = rows * rowWords <= Math.min(MOST_BITMAP_WORDS, 1024 + 32 * count);
    const length = bitmap ? rows * rowWords : 2 ** Math.min(31, Math.ceil(Math.log2(4 * count + 4)));
    if (this.cells.length < length) this.cells = new Int32Array(length);
    this.cells.fill(bitmap ? 0 : EMPTY, 0, length);
    this.rowWords = bitmap ? rowWords : 0;
    this.mask = length - 2;
  }

  has(row: number, column: number): boolean {
    if (this.rowWords === 0) return this.cells[this.slotOf(row, column)] !== EMPTY;
    return ((this.cells[row * this.rowWords + (column >> 5)] >>> column) & 1) === 1;
  }

  add(row: number, column: number): void {
    if (this.rowWords > 0) this.cells[row * this.rowWords + (column >> 5)] |= 1 << column;
    else {
      const slot = this.slotOf(row, column);
      this.cells[slot] = row;
      this.cells[slot + 1] = column;
    }
  }

  /** The pair must be there. */
  delete(row: number, column: number): void {
    if (this.rowWords > 0) this.cells[row * this.rowWords + (column >> 5)] &= ~(1 << column);
    else this.closeGap(this.slotOf(row, column));
  }

  private homeOf(row: number, column: number): number {
    return mix32((Math.imul(row, 0x9e3779b1) + column) | 0) & this.mask;
  }

  private slotOf(row: number, column: number): number {
    const { cells, mask } = this;
    let slot = this.homeOf(row, column);
    while (cells[slot] !== EMPTY && (cells[slot] !== row || cells[slot + 1] !== column)) slot = (slot + 2) & mask;
    return slot;
  }

  /** Moves later entries back, so that every probe still reaches its own. */
  private closeGap(start: number): void {
    const { cells, mask } = this;
    let gap = start;
    for (let slot = (gap + 2) & mask; cells[slot] !== EMPTY; slot = (slot + 2) & mask) {
      if (((slot - this.homeOf(cells[slot], cells[slot + 1])) & mask) < ((slot - gap) & mask)) continue;
      cells[gap] = cells[slot];
      cells[gap + 1] = cells[slot + 1];
      gap = slot;
    }
    cells[gap] = EMPTY;
  }
}
