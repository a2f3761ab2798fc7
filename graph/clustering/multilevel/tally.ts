import type { Level } from "./level.js";

const GOLDEN_RATIO = 0x9e3779b1 | 0;
const SMALLEST_BITS = 10;
const GATHERED = 1024;
const gathered = new Int32Array(GATHERED);

/**
 * Sums edge weights by the cluster at their far end. It is a hash table sized to the nodes at hand, so it stays in
 * the first-level cache, and a thread needs no array as long as the graph.
 * Entry i, in order of first sight, is the cluster keys[slots[i]] with the weight sums[slots[i]].
 */
export class Tally {
  keys = new Int32Array(1 << SMALLEST_BITS).fill(-1);
  sums = new Float64Array(1 << SMALLEST_BITS);
  slots = new Int32Array(1 << SMALLEST_BITS);
  count = 0;
  private shift = 32 - SMALLEST_BITS;

  /** Empties the table and makes room for this many clusters. */
  reset(room: number): void {
    const { keys, sums, slots, count } = this;
    for (let i = 0; i < count; i++) {
      keys[slots[i]] = -1;
      sums[slots[i]] = 0;
    }
    this.count = 0;
    const bits = Math.min(31, Math.max(SMALLEST_BITS, (room < 2 ** 16 ? 34 : 33) - Math.clz32(room)));
    const length = (1 << bits) >>> 0;
    this.shift = 32 - bits;
    if (length <= keys.length) return;
    this.keys = new Int32Array(length).fill(-1);
    this.sums = new Float64Array(length);
    this.slots = new Int32Array(length);
  }

  /** Adds a node's edges. */
  addRow({ starts, ends, neighbours, weights }: Level, node: number, clusterOf: Int32Array): void {
    for (let from = starts[node], end = ends[node]; from < end; from += GATHERED) {
      const length = Math.min(GATHERED, end - from);
      // A loop of its own, in which the cache misses overlap: in the next, each store would hold up the next load.
      for (let i = 0; i < length; i++) gathered[i] = clusterOf[neighbours[from + i]];
      this.addGathered(length, weights, from);
    }
  }

  /** Whether a cluster is new cannot be predicted, so the loop does not branch on it. */
  private addGathered(length: number, weights: Level["weights"], from: number): void {
    const { keys, sums, slots, shift } = this;
    const mask = -1 >>> shift;
    let { count } = this;
    for (let i = 0; i < length; i++) {
      const cluster = gathered[i];
      let slot = Math.imul(cluster, GOLDEN_RATIO) >>> shift;
      let key = keys[slot];
      while ((+(key !== cluster) & +(key >= 0)) !== 0) {
        slot = (slot + 1) & mask;
        key = keys[slot];
      }
      keys[slot] = cluster;
      sums[slot] += weights === null ? 1 : weights[from + i];
      slots[count] = slot;
      count = (count + (key >>> 31)) | 0;
    }
    this.count = count;
  }

  /** The weight towards one cluster. */
  weightTo(cluster: number): number {
    return this.sums[this.slotOf(cluster)];
  }

  /** Sets the weight towards one cluster to zero. */
  forget(cluster: number): void {
    this.sums[this.slotOf(cluster)] = 0;
  }

  private slotOf(cluster: number): number {
    const { keys, shift } = this;
    let slot = Math.imul(cluster, GOLDEN_RATIO) >>> shift;
    while (keys[slot] !== cluster && keys[slot] >= 0) slot = (slot + 1) & (-1 >>> shift);
    return slot;
  }
}

/** This thread's table. Nothing holds it across a call, so every phase and every graph can share it. */
export const tally = new Tally();
