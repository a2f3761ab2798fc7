/** Aggregation: one node per group, joined by the summed weights. A partition keeps its quality. */
import { type Groups, groupByCluster } from "../../core/clustering.js";
import { copyInto, sharedUint32, withRoom } from "../../core/shared.js";
import { defineKernel } from "../../parallel/kernel.js";
import type { Team } from "../../parallel/team.js";
import { type Level, prefetchRows } from "./level.js";
import { tally } from "./tally.js";

export interface Aggregation {
  readonly fine: Level;
  /** The group of each node of `fine`, in 0..groupCount-1. */
  readonly groupOf: Int32Array;
  readonly groupCount: number;
  /** Scratch: room for the members of every group. */
  readonly groups: Groups;
  /** Where the result goes, from `allocateLevel`. It must not be the memory of `fine`. */
  readonly room: Level;
}

type Weights = Int32Array | Float64Array;
type Rows = Pick<Level, "neighbours" | "weights">;

/** Entries of the fine level in one chunk. */
const CHUNK_ENTRIES = 1 << 17;
const PREFETCHED_NODES = 32;

interface Chunks extends Aggregation {
  /** Chunk i holds the groups from firstGroup[i], whose rows have at most bounds[i] entries. */
  readonly firstGroup: number[];
  readonly bounds: number[];
  /** The entries of `room` in use. Chunks are packed as they end, so where a row lies is chance, and nothing may rest on it. */
  readonly filled: Uint32Array;
}

const filled = sharedUint32(1);

export function aggregate(aggregation: Aggregation, team: Team): Level {
  const { fine, groupOf, groupCount, groups, room } = aggregation;
  groupByCluster(groupOf.subarray(0, fine.nodeCount), groupCount, groups);
  sumGroups(aggregation);
  const { firstGroup, bounds } = cutIntoChunks(aggregation);
  const chunks: Chunks = { fine, groupOf, groupCount, groups, room, firstGroup, bounds, filled };
  filled[0] = 0;
  team.ifWorth(bounds.length > 1).run(aggregateChunks, chunks, bounds.length);
  const { starts, ends, neighbours, weights, mass } = room;
  return { nodeCount: groupCount, starts, ends, neighbours, weights, mass };
}

function cutIntoChunks({ groupCount, room }: Aggregation): Pick<Chunks, "firstGroup" | "bounds"> {
  const cuts = { firstGroup: [0], bounds: [] as number[] };
  for (let group = 0, entries = 0, bound = 0; group < groupCount; group++) {
    entries += room.ends[group];
    bound += Math.min(room.ends[group], groupCount);
    if (entries < CHUNK_ENTRIES && group < groupCount - 1) continue;
    cuts.firstGroup.push(group + 1);
    cuts.bounds.push(bound);
    entries = bound = 0;
  }
  return cuts;
}

/** Sums each group's mass, and leaves in `room.ends` the most entries that its row can need. */
function sumGroups({ fine, groupOf, groupCount, room }: Aggregation): void {
  const mass = room.mass.fill(0, 0, groupCount);
  const entries = room.ends.fill(0, 0, groupCount);
  for (let node = 0; node < fine.nodeCount; node++) {
    mass[groupOf[node]] += fine.mass[node];
    entries[groupOf[node]] += fine.ends[node] - fine.starts[node];
  }
}

export const aggregateChunks = defineKernel(import.meta.url, "aggregateChunks", (chunks: Chunks) => {
  const { room, firstGroup, bounds, filled } = chunks;
  if (bounds.length <= 1) return (chunk) => void writeRows(chunks, chunk, room);
  let own: Rows = {
    neighbours: new Int32Array(0),
    weights: new (room.weights instanceof Int32Array ? Int32Array : Float64Array)(0),
  };
  return (chunk) => {
    own = {
      neighbours: withRoom(own.neighbours, bounds[chunk]),
      weights: withRoom(own.weights as Weights, bounds[chunk]),
    };
    const length = writeRows(chunks, chunk, own);
    const at = Atomics.add(filled, 0, length);
    copyInto(room.neighbours, at, own.neighbours.subarray(0, length));
    copyInto(room.weights as Weights, at, (own.weights as Weights).subarray(0, length));
    shiftRows(room, firstGroup[chunk], firstGroup[chunk + 1], at);
  };
});

function shiftRows({ starts, ends }: Level, from: number, to: number, by: number): void {
  for (let group = from; group < to; group++) {
    starts[group] += by;
    ends[group] += by;
  }
}

/** Writes a chunk's rows from the start of `rows`, and returns their length. */
function writeRows({ fine, groupOf, groupCount, groups, room, firstGroup }: Chunks, chunk: number, rows: Rows): number {
  const { starts, members } = groups;
  const lastMember = starts[firstGroup[chunk + 1]];
  let entry = 0;
  for (let group = firstGroup[chunk]; group < firstGroup[chunk + 1]; group++) {
    tally.reset(Math.min(room.ends[group], groupCount));
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      if (i % PREFETCHED_NODES === 0) prefetchRows(fine, members, i, Math.min(i + PREFETCHED_NODES, lastMember));
      tally.addRow(fine, members[i], groupOf);
    }
    room.starts[group] = entry;
    entry = writeTally(rows, entry, group);
    room.ends[group] = entry;
  }
  return entry;
}

/** Writes the tally as a row from `entry`, without the group's edges to itself, and returns the row's end. */
function writeTally(rows: Rows, entry: number, group: number): number {
  const { keys, sums, slots, count } = tally;
  const { neighbours } = rows;
  const weights = rows.weights as Weights;
  let end = entry;
  for (let i = 0; i < count; i++) {
    const slot = slots[i];
    if (keys[slot] === group) continue;
    neighbours[end] = keys[slot];
    weights[end++] = sums[slot];
  }
  return end;
}
