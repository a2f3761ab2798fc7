/**
 * A partition into blocks with its description length: Peixoto, "Nonparametric Bayesian inference of the microcanonical
 * stochastic block model", Physical Review E 95, 012317 (2017). With e(r, s) edges between two blocks, m(r) inside one,
 * the degree sum e(r), n(r) nodes and n(r, k) of them of degree k, the length is, up to terms in B alone,
 *
 *     - sum over r < s of ln e(r, s)!  -  sum of ln (2^m(r) m(r)!)  +  sum of each block's own term,
 *
 * where that term is e(r) ln n(r) - ln n(r)!, or, degree-corrected, ln e(r)! + ln q(e(r), n(r)) - sum ln n(r, k)!.
 */
import { groupByCluster } from "../../core/clustering.js";
import type { Topology } from "../../core/types.js";
import type { Level } from "../multilevel/level.js";
import type { Tally } from "../multilevel/tally.js";
import { logChoose, logFactorial, logPartitions, quickLogPartitions } from "./counting.js";
import { Counts } from "./counts.js";

/** Nodes that would move together: one node, a piece of a block, or a whole one. The edges that leave them are in a tally by block. */
export interface Movers {
  size: number;
  volume: number;
  /** The edges among them. */
  inner: number;
  /** Pairs of a degree's number and how many of them have it. */
  degrees: number[];
}

const insideTerm = (edges: number): number => -edges * Math.LN2 - logFactorial(edges);

export class Blocks {
  count = 0;
  blockOf: Int32Array = new Int32Array(0);
  size = new Int32Array(0);
  volume = new Float64Array(0);
  /** Distinct degrees, numbered. */
  readonly degreeOf: Int32Array;
  /** The nodes, by the number of their degree. */
  readonly byDegree: { readonly starts: Int32Array; readonly members: Int32Array };
  /** Both ways round. The diagonal has the edges inside. */
  readonly between = new Counts();
  private readonly withDegree = new Counts();
  private readonly degreeCount: number;
  /** By the number of a degree. All zero between calls of `gather`. */
  private readonly gathered: Int32Array;

  constructor(
    readonly graph: Topology,
    readonly degreeCorrected: boolean,
  ) {
    const numbers = new Map<number, number>();
    this.degreeOf = new Int32Array(graph.nodeCount).map((_, node) => {
      const degree = graph.offsets[node + 1] - graph.offsets[node];
      if (!numbers.has(degree)) numbers.set(degree, numbers.size);
      return numbers.get(degree) as number;
    });
    this.degreeCount = numbers.size;
    this.gathered = new Int32Array(numbers.size);
    this.byDegree = groupByCluster(this.degreeOf, numbers.size, {
      starts: new Int32Array(numbers.size + 1),
      members: new Int32Array(graph.nodeCount),
    });
  }

  /** Takes over `blockOf`, in which every number below `count` is used. */
  load(blockOf: Int32Array, count: number): void {
    const { nodeCount, offsets, neighbours } = this.graph;
    Object.assign(this, { blockOf, count, size: new Int32Array(count), volume: new Float64Array(count) });
    this.between.reset(count, count, Math.min(neighbours.length, count * count));
    this.withDegree.reset(count, this.degreeCount, nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      const block = blockOf[node];
      this.size[block]++;
      this.volume[block] += offsets[node + 1] - offsets[node];
      this.withDegree.add(block, this.degreeOf[node], 1);
      for (let e = offsets[node]; e < offsets[node + 1]; e++) {
        if (blockOf[neighbours[e]] !== block || neighbours[e] < node)
          this.between.add(block, blockOf[neighbours[e]], 1);
      }
    }
  }

  /** All that `load` and `move` change, as plain data. */
  get contents(): object[] {
    const { count, blockOf, size, volume } = this;
    return [{ count, blockOf, size, volume }, this.between.contents(count), this.withDegree.contents(count)];
  }

  set contents(parts: object[]) {
    for (const [index, owner] of [this, this.between, this.withDegree].entries()) Object.assign(owner, parts[index]);
  }

  /** In nats. Without `exact`, q is the quick one that the changes use. */
  descriptionLength(exact: boolean): number {
    const { count, size, volume } = this;
    const { nodeCount, edgeCount, offsets } = this.graph;
    let length = logChoose(nodeCount - 1, count - 1) + logFactorial(nodeCount) + Math.log(nodeCount);
    length += logChoose((count * (count + 1)) / 2 + edgeCount - 1, edgeCount);
    length += this.between.sum(
      (edges, r, s) => (r === s ? insideTerm(edges) : r < s ? -logFactorial(edges) : 0),
      count,
    );
    for (let block = 0; block < count; block++) length += this.ownTerm(volume[block], size[block]);
    if (!this.degreeCorrected) return length;
    length -= this.withDegree.sum(logFactorial, count);
    for (let node = 0; node < nodeCount; node++) length -= logFactorial(offsets[node + 1] - offsets[node]);
    if (!exact) return length;
    const pairs = Array.from(size, (nodes, block) => [volume[block], nodes] as const);
    return pairs.reduce((sum, pair) => sum - quickLogPartitions(...pair), length + logPartitions(pairs));
  }

  /** Describes nodes of one block, which have no edge to the rest of it, and leaves their outward edges in `edges`. */
  gather(nodes: Int32Array, level: Level, edges: Tally): Movers {
    const { degreeOf, blockOf, gathered } = this;
    const { offsets } = this.graph;
    const degrees: number[] = [];
    let volume = 0;
    for (let i = 0; i < nodes.length; i++) {
      if (gathered[degreeOf[nodes[i]]]++ === 0) degrees.push(degreeOf[nodes[i]], 0);
      volume += offsets[nodes[i] + 1] - offsets[nodes[i]];
    }
    for (let i = 0; i < degrees.length; i += 2) {
      degrees[i + 1] = gathered[degrees[i]];
      gathered[degrees[i]] = 0;
    }
    edges.reset(Math.min(volume, this.count));
    for (let i = 0; i < nodes.length; i++) edges.addRow(level, nodes[i], blockOf);
    const inner = (edges.weightTo(blockOf[nodes[0]]) / 2) | 0;
    edges.forget(blockOf[nodes[0]]);
    return { size: nodes.length, volume, inner, degrees };
  }

  /** The part of a move's change that does not depend on where it goes. */
  leavingChange(movers: Movers, edges: Tally, from: number): number {
    return this.changeOf(movers, edges, from, -1);
  }

  /** The rest of it, leaving out any change in the number of blocks. */
  joiningChange(movers: Movers, edges: Tally, from: number, to: number): number {
    // Both halves touch e(from, to), and each took it as it is now.
    const now = this.between.get(from, to);
    const [lost, gained] = [edges.weightTo(to), edges.weightTo(from)];
    const correction =
      logFactorial(now - lost) + logFactorial(now + gained) - logFactorial(now) - logFactorial(now - lost + gained);
    return this.changeOf(movers, edges, to, 1) + correction;
  }

  move(node: number, edges: Tally, to: number): void {
    const { between, graph } = this;
    const { keys, sums, slots, count } = edges;
    const degree = graph.offsets[node + 1] - graph.offsets[node];
    for (let sign = -1; sign <= 1; sign += 2) {
      const block = sign < 0 ? this.blockOf[node] : to;
      for (let i = 0; i < count; i++) {
        between.add(block, keys[slots[i]], sign * sums[slots[i]]);
        if (keys[slots[i]] !== block) between.add(keys[slots[i]], block, sign * sums[slots[i]]);
      }
      this.size[block] += sign;
      this.volume[block] += sign * degree;
      this.withDegree.add(block, this.degreeOf[node], sign);
    }
    this.blockOf[node] = to;
  }

  /** The change in one block's terms when the movers join it (`sign` 1) or leave it (-1). */
  private changeOf({ size, volume, inner, degrees }: Movers, edges: Tally, block: number, sign: number): number {
    const { between, withDegree } = this;
    const { keys, sums, slots, count } = edges;
    let inside = inner;
    let change = 0;
    for (let i = 0; i < count; i++) {
      const weight = sums[slots[i]] | 0;
      if (keys[slots[i]] === block) inside += weight;
      else {
        const now = between.get(block, keys[slots[i]]);
        change += logFactorial(now) - logFactorial(now + sign * weight);
      }
    }
    const own = between.get(block, block);
    change += insideTerm(own + sign * inside) - insideTerm(own);
    change +=
      this.ownTerm(this.volume[block] + sign * volume, this.size[block] + sign * size) -
      this.ownTerm(this.volume[block], this.size[block]);
    for (let i = 0; this.degreeCorrected && i < degrees.length; i += 2) {
      const now = withDegree.get(block, degrees[i]);
      change += logFactorial(now) - logFactorial(now + sign * degrees[i + 1]);
    }
    return change;
  }

  private ownTerm(volume: number, size: number): number {
    if (size === 0) return 0;
    return this.degreeCorrected
      ? logFactorial(volume) + quickLogPartitions(volume, size)
      : volume * Math.log(size) - logFactorial(size);
  }
}
