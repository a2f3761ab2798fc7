/** The fast path for edge lists: threads parse byte ranges whose two columns hold plain integers. */
import type { EdgeList } from "../../core/edge-list.js";
import { sharedInt32 } from "../../core/shared.js";
import { defineKernel } from "../../parallel/kernel.js";
import type { Team } from "../../parallel/team.js";
import type { Layout } from "../layout.js";
import { type Rows, SEPARATORS } from "../rows.js";

const RANGE_BYTES = 1 << 18;
const FEWEST_BYTES_FOR_THREADS = 12 * 2 ** 20;
const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;

interface Block {
  readonly bytes: Uint8Array;
  /** Range i is bytes[bounds[i]..bounds[i+1]-1]. A row takes 4 bytes or more, so its ids fit in `ends` from half that. */
  readonly bounds: number[];
  readonly ends: Int32Array;
  readonly separator: number;
  readonly columns: readonly [number, number];
  readonly width: number;
}

/** Reads every row into `edges`. A range with anything unusual in it goes row by row to `readRow` instead. */
export async function readIntegerRows(
  rows: Rows,
  layout: Layout,
  edges: EdgeList,
  team: Team,
  readRow: () => void,
): Promise<void> {
  const { source } = rows;
  const { columns, width } = layout;
  let ends = sharedInt32(0);
  do {
    const { bytes } = source;
    if (2 * ends.length < bytes.length) ends = sharedInt32(Math.ceil(bytes.length / 2));
    const bounds = cutAtLines(bytes, rows.at, source.end);
    const block: Block = { bytes, bounds, ends, separator: SEPARATORS[layout.separator], columns, width };
    const counts = team.ifWorth(source.end >= FEWEST_BYTES_FOR_THREADS).run(parseRanges, block, bounds.length - 1);
    for (const [range, count] of counts.entries()) {
      if (count < 0 || rows.at !== bounds[range]) {
        while (rows.at < bounds[range + 1] && rows.next()) readRow();
        continue;
      }
      edges.addPairs(ends.subarray(bounds[range] >> 1, (bounds[range] >> 1) + 2 * count));
      rows.at = bounds[range + 1];
      rows.nextLine += count;
    }
  } while (await rows.nextBlock());
}

function cutAtLines(bytes: Uint8Array, from: number, to: number): number[] {
  const bounds = [from];
  for (let at = from; at < to; bounds.push(at)) {
    at = Math.min(at + RANGE_BYTES, to);
    while (bytes[at - 1] !== LF && (bytes[at - 1] !== CR || bytes[at] === LF)) at++;
  }
  return bounds;
}

export const parseRanges = defineKernel(
  import.meta.url,
  "parseRanges",
  (block: Block) => (range) => parseRange(block, block.bounds[range], block.bounds[range + 1]),
);

/** The number of rows, each on one line, or -1. */
function parseRange({ bytes, ends, separator, columns, width }: Block, from: number, to: number): number {
  const [first, second] = columns;
  const other = separator === SPACE ? TAB : separator;
  let out = from >> 1;
  for (let at = from; at < to; ) {
    const row = out;
    let byte = bytes[at];
    for (let column = 0; ; column++) {
      while (byte === SPACE || (byte === TAB && separator === SPACE)) byte = bytes[++at];
      if (column === first || column === second) {
        const start = at;
        let value = 0;
        for (; (byte - ZERO) >>> 0 <= 9; byte = bytes[++at]) value = (Math.imul(value, 10) + byte - ZERO) | 0;
        const length = at - start;
        if (length === 0 || (length > 1 && bytes[start] === ZERO)) return -1;
        // Ten digits that start with 1 or 2 wrap around to a negative number if they do not fit.
        if (length >= 10 && (length > 10 || bytes[start] > ZERO + 2 || value < 0)) return -1;
        ends[out++] = value;
        if (separator !== SPACE) while (byte === SPACE) byte = bytes[++at];
      } else {
        if (column >= width ? byte !== LF && byte !== CR : column === 0 && byte < ZERO && byte !== separator) return -1;
        for (; byte !== separator && byte !== other && byte !== LF && byte !== CR; byte = bytes[++at]) {
          if (byte === QUOTE) return -1;
        }
      }
      if (byte !== separator && byte !== other) break;
      byte = bytes[++at];
    }
    if (out !== row + 2 || (byte !== LF && byte !== CR)) return -1;
    at += byte === CR && bytes[at + 1] === LF ? 2 : 1;
  }
  return (out - (from >> 1)) / 2;
}
