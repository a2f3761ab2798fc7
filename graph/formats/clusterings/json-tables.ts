/** The shapes that a data frame takes in JSON, each as a header and rows. */
import { CLUSTER_NAMES, NODE_NAMES } from "./column-names.js";
import type { KnownIds } from "./known-ids.js";
import type { Tape } from "./tape.js";

export interface JsonTable {
  readonly header: string[] | null;
  readonly length: number;
  row(index: number): { cells: string[]; line: number };
}

export const SAMPLED = 400;
const MOST_COLUMNS = 500;
export const firstOf = (items: Int32Array): number[] => [...items.subarray(0, SAMPLED)];

/** A list for each row. */
export function listRows(tape: Tape, rows: Int32Array, header: string[] | null = null, index?: Int32Array): JsonTable {
  return {
    header: header && index ? ["", ...header] : header,
    length: rows.length,
    row: (at) => ({
      cells: [...(index?.subarray(at, at + 1) ?? []), ...tape.items(rows[at])].map(tape.text),
      line: tape.line(rows[at]),
    }),
  };
}

/** A dict for each row. If the rows are in a dict, their keys are a first column. */
export function recordRows(tape: Tape, rows: Int32Array, keyed: boolean): JsonTable {
  const names = [...new Set(firstOf(rows).flatMap((row) => firstOf(tape.items(row)).map(tape.key)))].slice(
    0,
    MOST_COLUMNS,
  );
  return {
    header: keyed ? ["", ...names] : names,
    length: rows.length,
    row(at) {
      const fields = new Map([...tape.items(rows[at])].map((item) => [tape.key(item), tape.text(item)]));
      const cells = names.map((name) => fields.get(name) ?? "");
      return { cells: keyed ? [tape.key(rows[at]), ...cells] : cells, line: tape.line(rows[at]) };
    },
  };
}

/** The table that a dict is, if any: pandas' orientations `split`, `table`, `index`, `columns` and `list`. */
export function tableInDict(tape: Tape, dict: number, known: KnownIds): JsonTable | undefined {
  const items = tape.items(dict);
  const [names, index, data] = [/^columns$/, /^index$/, /^data$/].map((key) => tape.find(dict, key));
  if (data !== undefined && (names ?? index) !== undefined) {
    const rows = tape.items(data);
    if (names !== undefined)
      return listRows(
        tape,
        rows,
        [...tape.items(names)].map(tape.text),
        index === undefined ? undefined : tape.items(index),
      );
    return columnRows(tape, [index as number, data], false);
  }
  if (data !== undefined && tape.find(dict, /^schema$/) !== undefined) return recordRows(tape, tape.items(data), false);
  const keys = firstOf(items).map(tape.key);
  const inner = firstOf(tape.items(items[0])).map(tape.key);
  const byRow = known.most(keys) || items.length > SAMPLED || (inner.some(CLUSTER_NAMES[0]) && !known.most(inner));
  if (items.every((item) => tape.kind(item) === "dict"))
    return byRow ? recordRows(tape, items, true) : columnRows(tape, [...items], true);
  const named = keys.some((key) => NODE_NAMES.some((test) => test(key)));
  return named && items.length > 1 && items.every((item) => tape.kind(item) === "list")
    ? columnRows(tape, firstOf(items), false)
    : undefined;
}

/** A list or a dict for each column. They must agree in their lengths and keys. */
function columnRows(tape: Tape, containers: number[], keyed: boolean): JsonTable | undefined {
  const columns = containers.map((column) => tape.items(column));
  const [first] = columns;
  const aligned = (column: Int32Array): boolean =>
    column.length === first.length &&
    column.every((item, at) => tape.kind(item) === "scalar" && tape.key(item) === tape.key(first[at]));
  if (!columns.every(aligned)) return undefined;
  return {
    header: [...(keyed ? [""] : []), ...containers.map(tape.key)],
    length: first.length,
    row: (at) => ({
      cells: [...(keyed ? [tape.key(first[at])] : []), ...columns.map((column) => tape.text(column[at]))],
      line: tape.line(first[at]),
    }),
  };
}
