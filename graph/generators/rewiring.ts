/** A simple graph under double edge swaps, which keep every node's degree. */

import { countBits } from "../core/numbering.js";
import type { Random } from "../core/random.js";
import { withRoom } from "../core/shared.js";
import type { Trail } from "../core/trail.js";
import type { Topology } from "../core/types.js";
import { PairSet } from "./pair-set.js";

export const SWAPS_PER_MARK = 1 << 12;

export class Rewiring {
  nodeCount = 0;
  entryCount = 0;
  offsets: Uint32Array = new Uint32Array(0);
  /** Rows as in a `Topology`, but in no order. */
  neighbours = new Int32Array(0);
  /** The entry of the same edge in the other end's row. */
  twin = new Uint32Array(0);
  private cursor = new Uint32Array(0);
  private readonly pairs = new PairSet();

  /** The graph's rows must be sorted, and its offsets must last. */
  load({ nodeCount, offsets, neighbours: given }: Topology): void {
    this.nodeCount = nodeCount;
    this.entryCount = given.length;
    this.offsets = offsets;
    this.neighbours = withRoom(this.neighbours, given.length);
    this.twin = withRoom(this.twin, given.length);
    this.cursor = withRoom(this.cursor, nodeCount);
    const { neighbours, twin, cursor, pairs } = this;
    pairs.reset(nodeCount, nodeCount, given.length);
    for (let node = 0; node < nodeCount; node++) cursor[node] = offsets[node];
    for (let node = 0; node < nodeCount; node++) {
      for (let e = offsets[node]; e < offsets[node + 1]; e++) {
        neighbours[e] = given[e];
        twin[e] = cursor[given[e]]++;
        pairs.add(node, given[e]);
      }
    }
  }

  /** Opens a frame with the loaded graph and the generator, and takes both from a save if there is one. */
  enter(trail: Trail, random: Random, state: object = {}): void {
    const arrays = () => [
      random.state,
      this.neighbours.subarray(0, this.entryCount),
      this.twin.subarray(0, this.entryCount),
    ];
    if (!trail.enter("rewiring", state, arrays)) return;
    this.pairs.reset(this.nodeCount, this.nodeCount, this.entryCount);
    for (let e = 0; e < this.entryCount; e++) this.pairs.add(this.ownerOf(e), this.neighbours[e]);
  }

  /** For searches that need no order within rows. */
  get graph(): Topology {
    const { nodeCount, entryCount, offsets } = this;
    return {
      nodeCount,
      edgeCount: entryCount / 2,
      offsets,
      neighbours: this.neighbours.subarray(0, entryCount),
      weights: null,
    };
  }

  ownerOf(entry: number): number {
    return this.neighbours[this.twin[entry]];
  }

  has(a: number, b: number): boolean {
    return this.pairs.has(a, b);
  }

  randomEntryOf(node: number, random: Random): number {
    return this.offsets[node] + random.below(this.offsets[node + 1] - this.offsets[node]);
  }

  /** Whether the entries u->x and v->y can become the edges u-v and x-y. */
  canSwap(e: number, f: number): boolean {
    const u = this.ownerOf(e);
    const v = this.ownerOf(f);
    const x = this.neighbours[e];
    const y = this.neighbours[f];
    return u !== v && x !== y && !this.pairs.has(u, v) && !this.pairs.has(x, y);
  }

  swap(e: number, f: number): void {
    const { neighbours, twin } = this;
    const backE = twin[e];
    const backF = twin[f];
    this.redirect(e, f);
    this.redirect(backE, backF);
    const u = neighbours[backE];
    const v = neighbours[backF];
    neighbours[backE] = neighbours[f];
    neighbours[backF] = neighbours[e];
    neighbours[e] = v;
    neighbours[f] = u;
    twin[e] = f;
    twin[f] = e;
    twin[backE] = backF;
    twin[backF] = backE;
  }

  /** Tries random swaps. The walk is symmetric, so it tends to a uniform draw from the graphs with these degrees. */
  shuffle(attempts: number, random: Random, before = 0): void {
    const { entryCount } = this;
    for (
      let attempt = 0, e = before % entryCount;
      attempt < attempts;
      attempt++, e = e + 1 === entryCount ? 0 : e + 1
    ) {
      const f = random.below(entryCount);
      if (this.canSwap(e, f)) this.swap(e, f);
    }
  }

  commonNeighbours(a: number, b: number): number {
    const { offsets, neighbours } = this;
    const { rowWords, cells } = this.pairs;
    const few = offsets[a + 1] - offsets[a] <= offsets[b + 1] - offsets[b] ? a : b;
    let count = 0;
    if (rowWords > 0 && rowWords < offsets[few + 1] - offsets[few]) {
      for (let word = 0; word < rowWords; word++)
        count += countBits(cells[a * rowWords + word] & cells[b * rowWords + word]);
    } else for (let e = offsets[few]; e < offsets[few + 1]; e++) count += +this.pairs.has(a + b - few, neighbours[e]);
    return count;
  }

  countTriangles(): number {
    const { offsets, neighbours } = this;
    let corners = 0;
    for (let node = 0; node < this.nodeCount; node++) {
      for (let e = offsets[node]; e < offsets[node + 1]; e++)
        if (neighbours[e] < node) corners += this.commonNeighbours(node, neighbours[e]);
    }
    return corners / 3;
  }

  /** Each edge once, as a pair of entries of `nodes`. */
  pairsOf(nodes: Int32Array): Int32Array {
    const { offsets, neighbours } = this;
    const ends = new Int32Array(this.entryCount);
    for (let node = 0, at = 0; node < this.nodeCount; node++) {
      for (let e = offsets[node]; e < offsets[node + 1]; e++) {
        if (neighbours[e] > node) continue;
        ends[at++] = nodes[node];
        ends[at++] = nodes[neighbours[e]];
      }
    }
    return ends;
  }

  /** In the set, the owners of two entries trade their neighbours for each other. */
  private redirect(e: number, f: number): void {
    const { pairs, neighbours } = this;
    const a = this.ownerOf(e);
    const b = this.ownerOf(f);
    pairs.delete(a, neighbours[e]);
    pairs.delete(b, neighbours[f]);
    pairs.add(a, b);
    pairs.add(b, a);
  }
}

/** This thread's. Nothing holds it from one cluster to the next. */
export const rewiring = new Rewiring();
