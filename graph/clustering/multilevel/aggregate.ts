/** Aggregation: one node per group, joined by the summed weights. A partition keeps its quality. */
import { type Groups, groupByCluster } from "../../core/clustering.js";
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

/** Entries of the fine level in one chunk. A chunk's rows are packed, so the gaps between chunks span whole pages. */
const CHUNK_ENTRIES = 1 << 17;
const PREFETCHED_NODES = 32;

interface Chunks extends Aggregation {
  /** Chunk i holds the groups from firstGroup[i], and writes their rows from firstEntry[i]. */
  readonly firstGroup: number[];
  readonly firstEntry: number[];
}

export function aggregate(aggregation: Aggregation, team: Team): Level {
  const { fine, groupOf, groupCount, groups, room } = aggregation;
  groupByCluster(groupOf.subarray(0, fine.nodeCount), groupCount, groups);
  sumGroups(aggregation);
  const firstGroup = [0];
  const firstEntry = [0];
  for (let group = 0, entries = 0; group < groupCount; group++) {
    entries += room.ends[group];
    if (entries - firstEntry[firstEntry.length - 1] < CHUNK_ENTRIES && group < groupCount - 1) continue;
    firstGroup.push(group + 1);
    firstEntry.push(entries);
  }
  const chunks: Chunks = { fine, groupOf, groupCount, groups, room, firstGroup, firstEntry };
  team.ifWorth(firstGroup.length > 2).run(aggregateChunks, chunks, firstGroup.length - 1);
  const { starts, ends, neighbours, weights, mass } = room;
  return { nodeCount: groupCount, starts, ends, neighbours, weights, mass };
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

export const aggregateChunks = defineKernel(
  import.meta.url,
  "aggregateChunks",
  (chunks: Chunks) => (chunk) => writeRows(chunks, chunk),
);

function writeRows({ fine, groupOf, groupCount, groups, room, firstGroup, firstEntry }: Chunks, chunk: number): void {
  const { starts, members } = groups;
  const lastMember = starts[firstGroup[chunk + 1]];
  let entry = firstEntry[chunk];
  for (let group = firstGroup[chunk]; group < firstGroup[chunk + 1]; group++) {
    tally.reset(Math.min(room.ends[group], groupCount));
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      if (i % PREFETCHED_NODES === 0) prefetchRows(fine, members, i, Math.min(i + PREFETCHED_NODES, lastMember));
      tally.addRow(fine, members[i], groupOf);
    }
    room.starts[group] = entry;
    entry = writeTally(room, entry, group);
    room.ends[group] = entry;
  }
}

/** Writes the tally as a row from `entry`, without the group's edges to itself, and returns the row's end. */
function writeTally(room: Level, entry: number, group: number): number {
  const { keys, sums, slots, count } = tally;
  const { neighbours } = room;
  const weights = room.weights as Int32Array | Float64Array;
  let end = entry;
  for (let i = 0; i < count; i++) {
    const slot = slots[i];
    if (keys[slot] === group) continue;
    neighbours[end] = keys[slot];
    weights[end++] = sums[slot];
  }
  return end;
}
