/** The benchmark of Lancichinetti, Fortunato and Radicchi, Physical Review E 78, 046110 (2008). Every loop is bounded. */
import { IntList, sortedIndices } from "../core/arrays.js";
import { groupByCluster } from "../core/clustering.js";
import { EdgeList } from "../core/edge-list.js";
import { InputError } from "../core/errors.js";
import type { Random } from "../core/random.js";
import { range } from "../core/table.js";
import { PairSet } from "./pair-set.js";

export interface LfrOptions {
  readonly nodes: number;
  readonly averageDegree: number;
  readonly maxDegree: number;
  readonly degreeExponent: number;
  readonly minCommunity: number;
  readonly maxCommunity: number;
  readonly communityExponent: number;
  readonly mixing: number;
}

const SIZE_DRAWS = 200;
const REPAIR_TRIES = 200;
const MOST_LOST_SHARE = 0.05;

export function lfr(options: LfrOptions, random: Random): { edges: EdgeList; groupOf: Int32Array; lostEdges: number } {
  const { nodes, mixing } = options;
  const degrees = drawDegrees(options, random);
  const inside = degrees.map((degree) => roundAtRandom((1 - mixing) * degree, random));
  const { groupOf, count } = assignCommunities(inside, options, random);
  const { starts, members } = groupByCluster(groupOf, count);
  const edges = new EdgeList();
  const matcher = new StubMatcher(edges, random);
  for (let group = 0; group < count; group++) {
    const own = members.subarray(starts[group], starts[group + 1]);
    if (own.reduce((sum, node) => sum + inside[node], 0) % 2 === 1) evenOut(own, degrees, inside, options, random);
    matcher.match(
      own,
      own.map((node) => inside[node]),
      () => true,
    );
  }
  const wantedInside = inside.reduce((sum, degree) => sum + degree, 0) / 2;
  const wanted = Math.floor(degrees.reduce((sum, degree) => sum + degree, 0) / 2);
  const lostInside = wantedInside - edges.count;
  matcher.match(
    range(nodes),
    degrees.map((degree, node) => degree - inside[node]),
    (a, b) => groupOf[a] !== groupOf[b],
  );
  const lostEdges = wanted - edges.count;
  if (lostEdges > 1 + MOST_LOST_SHARE * wanted) {
    const cause =
      2 * lostInside > lostEdges
        ? "communities are too small for their nodes' degrees. Raise minCommunity or mixing, or lower maxDegree"
        : "there are too few nodes outside the large communities. Lower maxCommunity or mixing";
    throw new InputError(`${lostEdges} of ${wanted} edges could not be placed: ${cause}`);
  }
  return { edges, groupOf, lostEdges };
}

const roundAtRandom = (value: number, random: Random): number => Math.floor(value + random.float());

/** The integral of x^power from `low` to `high`. */
function integral(power: number, low: number, high: number): number {
  return Math.abs(power + 1) < 1e-9 ? Math.log(high / low) : (high ** (power + 1) - low ** (power + 1)) / (power + 1);
}

/** A draw from the density x^-exponent between `low` and `high`. */
function drawPowerLaw(exponent: number, low: number, high: number, random: Random): number {
  const rise = 1 - exponent;
  if (Math.abs(rise) < 1e-9) return low * (high / low) ** random.float();
  return Math.min(high, Math.max(low, (low ** rise + random.float() * (high ** rise - low ** rise)) ** (1 / rise)));
}

/** The least degree is the one that gives the asked average. */
function drawDegrees({ nodes, averageDegree, maxDegree, degreeExponent }: LfrOptions, random: Random): Int32Array {
  const meanFrom = (low: number): number =>
    low >= maxDegree
      ? maxDegree
      : integral(1 - degreeExponent, low, maxDegree) / integral(-degreeExponent, low, maxDegree);
  if (meanFrom(1) > averageDegree) {
    throw new InputError(
      `with this maxDegree and degreeExponent, the average degree is at least ${meanFrom(1).toFixed(2)}. Raise averageDegree or degreeExponent, or lower maxDegree`,
    );
  }
  let [low, high] = [1, maxDegree];
  for (let step = 0; step < 30; step++) {
    if (meanFrom((low + high) / 2) < averageDegree) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return new Int32Array(nodes).map(() => roundAtRandom(drawPowerLaw(degreeExponent, high, maxDegree, random), random));
}

/** Sizes within the bounds that add up to the number of nodes, descending. */
function drawSizes({ nodes, minCommunity, maxCommunity, communityExponent }: LfrOptions, random: Random): number[] {
  const sizes: number[] = [];
  let total = 0;
  while (total < nodes) {
    sizes.push(roundAtRandom(drawPowerLaw(communityExponent, minCommunity, maxCommunity, random), random));
    total += sizes[sizes.length - 1];
  }
  if (sizes.length * minCommunity > nodes) total -= sizes.pop() as number;
  const step = Math.sign(nodes - total);
  const open = Array.from(sizes.keys());
  while (total !== nodes) {
    const at = random.below(open.length);
    if (sizes[open[at]] === (step > 0 ? maxCommunity : minCommunity)) open.splice(at, 1);
    else {
      sizes[open[at]] += step;
      total += step;
    }
  }
  return sizes.sort((a, b) => b - a);
}

/** Nodes, by descending inside degree, each take a random free seat in a community that is larger than that degree. */
function assignCommunities(
  inside: Int32Array,
  options: LfrOptions,
  random: Random,
): { groupOf: Int32Array; count: number } {
  const order = sortedIndices(options.nodes, (a, b) => inside[b] - inside[a]);
  for (let draw = 0; draw < SIZE_DRAWS; draw++) {
    const sizes = drawSizes(options, random);
    const seats = new Int32Array(options.nodes);
    for (let group = 0, seat = 0; group < sizes.length; seat += sizes[group++])
      seats.fill(group, seat, seat + sizes[group]);
    if (order.some((node, rank) => sizes[seats[rank]] <= inside[node])) continue;
    const groupOf = new Int32Array(options.nodes);
    for (let rank = 0, reach = 0; rank < order.length; rank++) {
      while (reach < seats.length && sizes[seats[reach]] > inside[order[rank]]) reach++;
      const seat = rank + random.below(reach - rank);
      groupOf[order[rank]] = seats[seat];
      seats[seat] = seats[rank];
    }
    return { groupOf, count: sizes.length };
  }
  throw new InputError(
    `in ${SIZE_DRAWS} draws of sizes, the large communities never had room for the nodes of high degree. Raise minCommunity or maxCommunity, or lower maxDegree`,
  );
}

/** A community's inside degrees must add up to an even number. */
function evenOut(
  own: Int32Array,
  degrees: Int32Array,
  inside: Int32Array,
  { mixing }: LfrOptions,
  random: Random,
): void {
  const canGain =
    random.below(2) === 0 ? own.find((node) => inside[node] < Math.min(degrees[node], own.length - 1)) : undefined;
  const node = canGain ?? own.reduce((a, b) => (inside[b] > inside[a] ? b : a));
  inside[node] += canGain === undefined ? -1 : 1;
  if (mixing === 0) degrees[node] = inside[node];
}

/** The configuration model, in which a bad pair of stubs is swapped with a good edge. */
class StubMatcher {
  private readonly pairs = new PairSet();

  constructor(
    private readonly edges: EdgeList,
    private readonly random: Random,
  ) {}

  match(nodes: Int32Array, degrees: Int32Array, allowed: (a: number, b: number) => boolean): void {
    const { pairs, random } = this;
    const ends = new Int32Array(degrees.reduce((sum, degree) => sum + degree, 0));
    for (let node = 0, at = 0; node < degrees.length; at += degrees[node++]) ends.fill(node, at, at + degrees[node]);
    random.shuffle(ends);
    pairs.reset(nodes.length, nodes.length, ends.length / 2);
    const free = (a: number, b: number): boolean =>
      a !== b && allowed(nodes[a], nodes[b]) && !pairs.has(Math.min(a, b), Math.max(a, b));
    let kept = 0;
    const place = (at: number, a: number, b: number): void => {
      pairs.add(Math.min(a, b), Math.max(a, b));
      ends[at] = a;
      ends[(at ^ 1) >>> 0] = b;
    };
    const bad = new IntList();
    for (let at = 0; at + 1 < ends.length; at += 2) {
      if (free(ends[at], ends[at + 1])) place(2 * kept++, ends[at], ends[at + 1]);
      else for (const end of [at, at + 1]) bad.push(ends[end]);
    }
    for (let at = 0, budget = 20 * ends.length + 100 * REPAIR_TRIES; at < bad.length && kept > 0; at += 2) {
      // Where only one new edge is possible it is taken, and the stub that it displaces goes on looking.
      for (
        let tries = 0, [a, b] = [bad.items[at], bad.items[at + 1]];
        tries < REPAIR_TRIES && budget-- > 0;
        tries++, [a, b] = [b, a]
      ) {
        const other = random.below(2 * kept);
        const [c, d] = [ends[other], ends[(other ^ 1) >>> 0]];
        if (!free(a, c)) continue;
        pairs.delete(Math.min(c, d), Math.max(c, d));
        place(other, c, a);
        a = d;
        if (!free(a, b)) continue;
        place(2 * kept++, a, b);
        break;
      }
    }
    for (let edge = 0; edge < kept; edge++) this.edges.add(nodes[ends[2 * edge]], nodes[ends[2 * edge + 1]]);
  }
}
