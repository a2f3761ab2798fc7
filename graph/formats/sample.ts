/** The first rows of a file as strings, from which its layout is worked out. */
import { InputError } from "../core/errors.js";
import { Rows, SEPARATORS, type Separator } from "./rows.js";
import type { TextSource } from "./source.js";

const SAMPLE_ROWS = 400;
const SAMPLE_CELLS = 100_000;

export interface SampleRow {
  readonly cells: string[];
  readonly line: number;
  /** Where it starts in the first block. */
  readonly start: number;
  readonly firstQuoted: boolean;
  readonly excerpt: string;
}

export interface Sample {
  readonly separator: Separator;
  /** Rows that are neither blank nor comments. */
  readonly rows: SampleRow[];
  /** The comments above the first of them. */
  readonly comments: SampleRow[];
  /** Whether the sample is the whole file. */
  readonly whole: boolean;
}

export const isNumber = (cell = ""): boolean => /^[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(cell);
export const isInteger = (cell = ""): boolean => /^-?\d+(\.0+|(\.\d+)?e\+\d+)?$/i.test(cell);
export const share = <T>(items: readonly T[], test: (item: T, index: number) => boolean): number =>
  items.filter(test).length / Math.max(1, items.length);

/** Splits the first rows with the given separator, or with the one that fits them best. */
export function takeSample(source: TextSource, separator: Separator | undefined, comments: boolean): Sample {
  if (separator !== undefined) return sampleWith(source, separator, comments);
  const samples: Sample[] = [];
  let failure: unknown;
  for (const candidate of Object.keys(SEPARATORS) as Separator[]) {
    try {
      samples.push(sampleWith(source, candidate, comments));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  const spaced = samples.find((sample) => sample.separator === "space");
  const split = (sample: Sample): number => share(sample.rows, ({ cells }) => cells.length >= 2);
  // "1 2 0,5" and "1 2 {'a': 1, 'b': 2}" hold commas, and "1 2" may follow "1<tab>2", but spaces part their ids.
  const leadingIds = (sample: Sample): number =>
    share(sample.rows, ({ cells }) => isInteger(cells[0]) && isInteger(cells[1]));
  const most = Math.max(0, ...samples.map(split));
  // Ids hold spaces far more often than they hold any other separator, so spaces come last whatever their share.
  const mostMarked = Math.max(0, ...samples.filter((sample) => sample !== spaced).map(split));
  const best = samples.find((sample) => split(sample) >= Math.max(Math.min(most, 0.6), 0.9 * mostMarked)) as Sample;
  if (failure !== undefined && most < 0.6) throw failure;
  if (spaced === undefined) return best;
  const spacedIds = share(best.rows, ({ cells }) => /^\d+ +\d+( |$)/.test(cells[0]));
  return spacedIds > 0 && leadingIds(spaced) > 0.5 && leadingIds(spaced) > leadingIds(best) ? spaced : best;
}

function sampleWith(source: TextSource, separator: Separator, skipComments: boolean): Sample {
  const reader = new Rows(source, separator);
  const rows: SampleRow[] = [];
  const comments: SampleRow[] = [];
  for (let cellCount = 0; rows.length < SAMPLE_ROWS && cellCount < SAMPLE_CELLS && reader.next(); ) {
    const comment = reader.marked && skipComments;
    if (reader.count === 0 || (comment && rows.length > 0)) continue;
    const cells = Array.from({ length: Math.min(reader.count, SAMPLE_CELLS) }, (_, cell) => reader.text(cell));
    // A spreadsheet puts quotes around a comment that holds a separator, and Excel's hint comes before all else.
    const remark = rows.length === 0 && skipComments && cells.length === 1 && /^([#%]|sep=.?$)/.test(cells[0]);
    const { line, start } = reader;
    (comment || remark ? comments : rows).push({
      cells,
      line,
      start,
      firstQuoted: reader.isQuoted(0),
      excerpt: reader.excerpt(),
    });
    if (comments.length > SAMPLE_ROWS) comments.splice(1, 1);
    if (!comment) cellCount += cells.length;
  }
  return { separator, rows, comments, whole: source.last && reader.at >= source.end };
}
