/** Works out where a delimited file's data starts and which two columns to read. It refuses rather than guess. */
import { InputError } from "../core/errors.js";
import type { Summary } from "../core/types.js";
import { chooseColumns, hasRowNames, refuseRowNames } from "./choose-columns.js";
import { NODE_WORD, namedColumns, plainName, twinColumns, type Vocabulary } from "./column-names.js";
import { Rows, type Separator } from "./rows.js";
import { isInteger, isNumber, type Sample, type SampleRow, share, usualWidth } from "./sample.js";
import type { TextSource } from "./source.js";

export interface LayoutOptions {
  readonly separator?: Separator;
  /** Whether the first row holds the columns' names. */
  readonly header?: boolean;
  /** The two columns to read, each by its name or its position from 1. */
  readonly columns?: readonly (string | number)[];
  /** Whether lines that start with # or % are comments. Unset, they are unless they could be data. */
  readonly comments?: boolean;
}

export interface Layout {
  readonly separator: Separator;
  /** One name per column, if the file has any. */
  readonly header: readonly string[] | null;
  readonly columns: readonly [number, number];
  /** Whether the user chose the columns or the header names them. */
  readonly certain: boolean;
  /** The sampled rows of data. */
  readonly body: readonly SampleRow[];
  /** The number of cells that the header, or else most rows, have. */
  readonly width: number;
}

const MOST_TITLE_ROWS = 8;

export function findLayout(source: TextSource, sample: Sample, options: LayoutOptions, vocabulary: Vocabulary): Layout {
  const headerRow = findHeader(sample, options, vocabulary);
  const titles = headerRow >= 0 ? headerRow + 1 : countTitles(sample.rows);
  const body = sample.rows.slice(titles);
  const width = usualWidth(body);
  const names = headerRow >= 0 ? sample.rows[headerRow].cells : commentedHeader(sample, width, options, vocabulary);
  // R's write.table gives its column of row names no header cell.
  const shifted = names !== null && names.length === width - 1 && names.length >= 2 && hasRowNames(body);
  const header = shifted ? ["", ...names] : names;
  for (const { line, excerpt } of sample.rows.slice(0, headerRow >= 0 ? headerRow : titles)) {
    source.warn(`skipped ${excerpt} as a title`, line);
  }
  const chosen = options.columns?.map((column) => findColumn(source, header, column)) as [number, number] | undefined;
  if (chosen === undefined && !shifted && titles > 0) refuseRowNames(source, sample.rows[titles - 1].cells, body);
  const { columns, certain } = chosen
    ? { columns: chosen, certain: true }
    : chooseColumns(source, header, body, vocabulary);
  if (headerRow >= 0 && options.header === undefined && !certain) {
    const { cells, excerpt, line } = sample.rows[headerRow];
    const twin = twinColumns(cells)?.[0];
    if (
      twin !== undefined &&
      !shifted &&
      cells[0] !== "" &&
      !NODE_WORD.test(plainName(cells[twin])) &&
      !isNumber(body[0]?.cells[twin])
    )
      source.warn(`took ${excerpt} as the columns' names. If it is data, set header: false`, line);
  }
  return { separator: sample.separator, header, columns, certain, body, width: Math.max(width, header?.length ?? 0) };
}

/** A reader at the first row of data. */
export function rowsOf(source: TextSource, { separator, body }: Pick<Layout, "separator" | "body">): Rows {
  const rows = new Rows(source, separator);
  rows.at = body[0]?.start ?? source.end;
  rows.nextLine = body[0]?.line ?? 1;
  return rows;
}

export function describeLayout({ separator, header, columns }: Layout): Summary {
  const names = columns.map((column) => (header?.[column] ? `${column + 1} (${header[column]})` : column + 1));
  return { separator, header: header !== null, columns: names.join(", ") };
}

/** A column's index from its name or its position. */
export function findColumn(source: TextSource, header: readonly string[] | null, column: string | number): number {
  if (typeof column === "number") return column - 1;
  const exact = header?.indexOf(column) ?? -1;
  const index = exact >= 0 ? exact : (header?.map(plainName).indexOf(plainName(column)) ?? -1);
  if (index >= 0) return index;
  if (/^[1-9]\d*$/.test(column)) return Number(column) - 1;
  const found = header === null ? "it has no header" : `its header has ${header.map((name) => `"${name}"`).join(", ")}`;
  throw new InputError(`${source.name}: there is no column named "${column}": ${found}`);
}

/** The index of the header among the sample's rows, or -1. */
function findHeader({ rows }: Sample, options: LayoutOptions, vocabulary: Vocabulary): number {
  if (options.header === false) return -1;
  const wanted = (options.columns ?? []).filter((column) => typeof column === "string" && !isInteger(column));
  for (let index = 0; index < Math.min(rows.length, MOST_TITLE_ROWS); index++) {
    const { cells } = rows[index];
    const below = rows.slice(index + 1);
    if (cells.length < 2) {
      if (isNumber(cells[0])) break;
      continue;
    }
    if (wanted.length > 0 && wanted.every((name) => cells.map(plainName).includes(plainName(String(name)))))
      return index;
    const underData = rows[index - 1]?.cells.length === cells.length;
    if (namesColumns(cells, below, vocabulary, underData)) return index;
    if (below.length > 0 && standsOut(cells, below)) return index;
    // Whatever is above a header is a title, and a row of numbers is none.
    if (cells.every(isNumber)) break;
  }
  return options.header === true ? rows.findIndex(({ cells }) => cells.length >= 2) : -1;
}

/** Whether the cells are known names of columns, and not ids that look like some. */
function namesColumns(
  cells: string[],
  below: readonly SampleRow[],
  vocabulary: Vocabulary,
  underData: boolean,
): boolean {
  const known = namedColumns(cells, vocabulary);
  const pair = known ?? twinColumns(cells);
  if (pair === undefined) return false;
  const others = below
    .filter((row) => row.cells.join() !== cells.join())
    .flatMap((row) => pair.map((at) => row.cells[at] ?? ""));
  if (pair.some((column) => others.includes(cells[column]))) return false;
  const stem = plainName(cells[pair[0]]).replace(/\d+$|.$/, "");
  const alike = (other: string): boolean =>
    stem === "" ? other.length === 1 && !isNumber(other) : plainName(other).startsWith(stem);
  if (known !== undefined || cells[0] === "") return true;
  const mayBeEdge = underData || cells.some(isNumber);
  return below.length > 0 && ((stem.length > 2 && !mayBeEdge) || others.every(isNumber)) && !others.some(alike);
}

/** Whether the row is text above columns of numbers, or has the empty cell that pandas and R put above an index. */
function standsOut(cells: string[], below: readonly SampleRow[]): boolean {
  const width = usualWidth(below);
  const indexed = width >= 3 || cells[1] === "0";
  if (cells[0] === "" && cells.length === width && indexed && below.every((row) => row.cells[0] !== "")) return true;
  const shift = cells.length === width - 1 && hasRowNames(below) ? 1 : 0;
  if (cells.length + shift < width || cells.some(isNumber)) return false;
  const numeric = (column: number): boolean =>
    isNumber(below[0].cells[column]) && share(below, (row) => isNumber(row.cells[column]) || !row.cells[column]) > 0.9;
  const recurs = below.some(
    (row) => row.cells.join() !== cells.join() && row.cells.some((cell) => cell && cells.includes(cell)),
  );
  return (
    !recurs && (shift === 1 || cells.some((cell, column) => !/^(na|nan|null|none)?$/i.test(cell) && numeric(column)))
  );
}

/** Rows of text above rows of integers, where there is no header. */
function countTitles(rows: readonly SampleRow[]): number {
  const first = rows.findIndex(({ cells }) => isInteger(cells[0]));
  const prose = ({ cells }: SampleRow): boolean => cells.length !== usualWidth(rows.slice(first));
  const titled = first > 0 && first <= MOST_TITLE_ROWS && rows.slice(0, first).every(prose);
  return titled && rows.slice(first).every(({ cells }) => isInteger(cells[0])) ? first : 0;
}

/** The last comment above the data, if it names the columns. */
function commentedHeader(
  sample: Sample,
  width: number,
  options: LayoutOptions,
  vocabulary: Vocabulary,
): string[] | null {
  const comment = sample.comments.at(-1);
  if (comment === undefined || options.header === false) return null;
  const first = comment.cells[0].replace(/^[#%]+\s*/, "");
  const cells =
    first === "" && comment.cells.length > width ? comment.cells.slice(1) : [first, ...comment.cells.slice(1)];
  const asked = options.columns?.some((column) => typeof column === "string") ?? false;
  const known = (namedColumns(cells, vocabulary) ?? twinColumns(cells)) !== undefined;
  // In prose, "from" and "to" name nothing: with spaces between cells, the names must fit the data exactly.
  return cells.length === width && (known || asked) ? cells : null;
}
