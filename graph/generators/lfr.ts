/** The benchmark of Lancichinetti, Fortunato and Radicchi, Physical Review E 78, 046110 (2008). Every loop is bounded. */
import { IntList, sortedIndices } from "../core/arrays.js";
import { groupByCluster } from "../core/clustering.js";
import { EdgeList } from "../core/edge-list.js";
import { InputError } from "../core/errors.js";
import type { Random } from "../core/random.js";
import { range } from "../core/table.js";
import { shortfall } from "./graphical.js";
import { StubMatcher } from "./stub-matcher.js";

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

const DEGREE_REDRAWS = 50;
const SIZE_DRAWS = 200;
/** The work that trading seats may take, in members looked at: for each stub, and at least. */
const TRADING = { perStub: 200, least: 20_000_000 };
const MOST_LOST_SHARE = 0.05;

export interface Benchmark {
  readonly edges: EdgeList;
  readonly groupOf: Int32Array;
  /** Edges that had no room in their community, and were tried between communities. */
  readonly displacedEdges: number;
  /** Edges that had no room anywhere. */
  readonly lostEdges: number;
}

export function lfr(options: LfrOptions, random: Random): Benchmark {
  const { nodes, mixing } = options;
  const degrees = drawDegrees(options, random);
  const inside = degrees.map((degree) => roundAtRandom((1 - mixing) * degree, random));
  const { groupOf, count } = assignCommunities(inside, options, random);
  const { starts, members } = groupByCluster(groupOf, count);
  tradeSeats({ groupOf, starts, members }, inside, random);
  const edges = new EdgeList();
  const matcher = new StubMatcher(nodes, edges, random);
  for (let group = 0; group < count; group++) {
    const own = members.subarray(starts[group], starts[group + 1]);
    if (own.reduce((sum, node) => sum + inside[node], 0) % 2 === 1) evenOut(own, degrees, inside, options, random);
    matcher.matchAll(
      own,
      own.map((node) => inside[node]),
    );
  }
  const wantedInside = inside.reduce((sum, degree) => sum + degree, 0) / 2;
  const wanted = Math.floor(degrees.reduce((sum, degree) => sum + degree, 0) / 2);
  const lostInside = wantedInside - edges.count;
  // A node keeps its degree: what its community had no room for leaves it, unless nothing may.
  if (mixing > 0)
    matcher.match(
      range(nodes),
      degrees.map((degree, node) => degree - matcher.placed[node]),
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
  return { edges, groupOf, displacedEdges: mixing > 0 ? lostInside : 0, lostEdges };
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
  const draw = (): number => roundAtRandom(drawPowerLaw(degreeExponent, high, maxDegree, random), random);
  const degrees = new Int32Array(nodes).map(draw);
  // Under a heavy tail, a few hubs more or less move the mean by several percent. Nodes draw again until it is met.
  let excess = degrees.reduce((sum, degree) => sum + degree, 0) - 2 * Math.round((nodes * averageDegree) / 2);
  for (let tries = 0; excess !== 0 && tries < DEGREE_REDRAWS * nodes; tries++) {
    const node = random.below(nodes);
    const change = draw() - degrees[node];
    if (Math.abs(excess + change) >= Math.abs(excess)) continue;
    degrees[node] += change;
    excess += change;
  }
  return degrees;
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

/**
 * A community that is large enough for each of its hubs may still have too few stubs for all of them together. Its
 * members then trade seats with nodes of other communities, whenever that lowers the shortfall of the two.
 */
function tradeSeats(
  { groupOf, starts, members }: { groupOf: Int32Array; starts: Int32Array; members: Int32Array },
  inside: Int32Array,
  random: Random,
): void {
  const seated = members.map((node) => inside[node]);
  const sizeOf = (group: number): number => starts[group + 1] - starts[group];
  const measure = (group: number): number => shortfall(seated.subarray(starts[group], starts[group + 1]));
  const lacking = range(starts.length - 1).map(measure);
  const crowded = new IntList();
  for (let group = 0; group < lacking.length; group++) if (lacking[group] > 0) crowded.push(group);
  const randomSeat = (group: number): number => starts[group] + random.below(sizeOf(group));
  const swap = (array: Int32Array, i: number, j: number): void => {
    [array[i], array[j]] = [array[j], array[i]];
  };
  let work = TRADING.least + TRADING.perStub * inside.reduce((sum, degree) => sum + degree, 0);
  while (crowded.length > 0 && work > 0) {
    const at = random.below(crowded.length);
    const group = crowded.items[at];
    if (lacking[group] === 0) {
      crowded.items[at] = crowded.pop();
      continue;
    }
    const [here, there] = [randomSeat(group), random.below(members.length)];
    const other = groupOf[members[there]];
    work -= 20;
    if (other === group || seated[here] === seated[there]) continue;
    if (seated[here] >= sizeOf(other) || seated[there] >= sizeOf(group)) continue;
    work -= sizeOf(group) + sizeOf(other);
    swap(seated, here, there);
    const ours = measure(group);
    const theirs = ours < lacking[group] ? measure(other) : Number.POSITIVE_INFINITY;
    if (ours + theirs >= lacking[group] + lacking[other]) {
      swap(seated, here, there);
      continue;
    }
    if (lacking[other] === 0 && theirs > 0) crowded.push(other);
    [lacking[group], lacking[other]] = [ours, theirs];
    swap(groupOf, members[here], members[there]);
    swap(members, here, there);
  }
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
