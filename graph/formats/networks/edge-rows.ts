/** Edge lists in delimited text. */
import { Team } from "../../parallel/team.js";
import { EDGE_COLUMNS, plainName, WEIGHT_COLUMN } from "../column-names.js";
import { DataRows } from "../data-rows.js";
import { describeLayout, findColumn, findLayout, type Layout, rowsOf } from "../layout.js";
import { isInteger, isNumber, type Sample, type SampleRow, share, takeSample } from "../sample.js";
import type { TextSource } from "../source.js";
import { readIntegerRows } from "./integer-rows.js";
import { type NetworkOptions, type NetworkReader, parseWeight } from "./raw-network.js";

export const readEdgeList: NetworkReader = async (source, network, options) => {
  const sample = takeSample(source, options.separator, options.comments !== false);
  const layout = findLayout(source, sample, options, EDGE_COLUMNS);
  if (!layout.certain) refuseOtherShapes(source, sample, layout);
  const rows = rowsOf(source, layout);
  const data = new DataRows(rows, layout, options);
  data.checkComments(sample);
  const { table, edges, facts } = network;
  const [first, second] = layout.columns;
  const weights = network.weighted ? weightColumn(source, layout, options) : -1;
  const fault = (message: string) => rows.fault(message);
  const readRow = (): void => {
    if (!data.atData) return;
    if (!rows.has(first) || !rows.has(second)) {
      throw fault(
        `expected two node ids, found ${rows.has(first) || rows.has(second) ? "one" : "none"}: ${rows.excerpt()}`,
      );
    }
    edges.add(
      rows.code(first, table),
      rows.code(second, table),
      weights < 0 ? 1 : parseWeight(rows.text(weights), fault),
    );
  };
  if (weights >= 0) await rows.forEach(readRow);
  else await readIntegerRows(rows, layout, edges, options.team ?? Team.solo, readRow);
  Object.assign(facts, describeLayout(layout), { ignoredColumns: Math.max(0, layout.width - (weights < 0 ? 2 : 3)) });
  const [{ line, cells } = { line: 1, cells: [] }] = layout.body;
  if (layout.header === null && options.header === undefined)
    network.firstRow = { line, cells, ids: [cells[first], cells[second]] };
};

/** KONECT: two ids, then perhaps a weight and a time. In a `bip` file the two columns number different nodes. */
export const readKonect: NetworkReader = async (source, network, options) => {
  network.bipartite ||= /^\s*%\s*bip\b/.test(source.head);
  await readEdgeList(source, network, {
    ...options,
    separator: "space",
    header: false,
    comments: true,
    columns: options.columns ?? [1, 2],
  });
};

function weightColumn(source: TextSource, { header, columns, body }: Layout, { weights }: NetworkOptions): number {
  if (typeof weights === "string" || typeof weights === "number") {
    const column = findColumn(source, header, weights);
    if (columns.includes(column))
      throw source.fault(body[0]?.line ?? 1, `column ${column + 1} holds node ids, not weights`);
    return column;
  }
  const named = header?.findIndex((name) => WEIGHT_COLUMN.test(plainName(name))) ?? -1;
  return named >= 0 ? named : Math.max(...columns) + 1;
}

/** Whether 0s and 1s stand below the numbers that pandas gives to columns with no names. */
function isNumberedMatrix(body: readonly SampleRow[], width: number): boolean {
  if (body.length <= 2 || width <= 2 || body.length === width) return false;
  const [top, ...below] = body.map(({ cells }) => cells);
  return top.every((cell, at) => cell === String(at)) && below.flat().every((cell) => /^[01](\.0)?$/.test(cell));
}

/** The first two cells of a matrix, or of an adjacency list, would pass for an edge. */
function refuseOtherShapes(source: TextSource, sample: Sample, { body, header, columns, width }: Layout): void {
  if (body.length === 0) return;
  const settle = "If it is an edge list, set columns: [1, 2]";
  for (const skip of [0, 1]) {
    const rows = skip === 0 && isNumberedMatrix(body, width) ? body.slice(1) : body;
    const matrix = rows.map(({ cells }) => cells.slice(skip));
    const size = width - skip;
    if (size < 3 || !matrix.every((row) => row.length === size && row.every(isNumber))) continue;
    const square = sample.whole ? matrix.length === size : matrix.length < size;
    const binary = matrix.every((row) => row.every((cell) => Number(cell) === 0 || Number(cell) === 1));
    const mirrored = (): boolean => matrix.every((row, i) => matrix.every((other, j) => row[j] === other[i]));
    const hollow = (): boolean => matrix.every((row, i) => Number(row[i]) === 0);
    if (
      square
        ? binary || size > 8 || mirrored() || hollow() || (header?.[0] === "" && skip === 1)
        : binary && (size > 3 || skip === 1)
    ) {
      throw source.fault(
        body[0].line,
        `this looks like an adjacency matrix. To read it as one, set format: matrix${rows === body ? "" : " and header: true"}. ${settle}`,
      );
    }
  }
  const widths = new Set(body.map(({ cells }) => cells.length));
  const ragged = [...widths].filter((count) => count > 1).length >= 3 && header === null && columns[0] === 0;
  if (ragged && share(body, ({ cells }) => cells.every(isInteger)) === 1) {
    const [least, most] = [Math.min(...widths), Math.max(...widths)];
    throw source.fault(
      body[0].line,
      `rows have ${least} to ${most} ids, as in an adjacency list. To read it as one, set format: adjacency or metis. ${settle}`,
    );
  }
}
