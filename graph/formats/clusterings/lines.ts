/** A cluster on each line, as SNAP and mcl write. Unless a line starts with a name, its place from 0 is that. */

import { setting } from "../advice.js";
import { commentTest } from "../data-rows.js";
import { isNumbering } from "../header.js";
import { Rows } from "../rows.js";
import { type Sample, share, takeSample } from "../sample.js";
import type { TextSource } from "../source.js";
import { countDistinct, type KnownIds } from "./known-ids.js";
import { isHeaded } from "./layout.js";
import type { ClusteringReader, Recogniser } from "./memberships.js";

/** In a table, clusters repeat down a column. With a cluster on each line, hardly anything repeats, and cells are nodes. */
export const recognise: Recogniser = (source, options) => {
  if (source.hint === "lines") return true;
  const sample = takeSample(source, options.separator, options.comments !== false);
  const rows = sample.rows.map(({ cells }) => cells);
  if (rows.every((row) => row.length <= 2) || isHeaded(sample, options)) return false;
  const column = (at: number): string[] => rows.flatMap((row) => row[at] ?? []);
  const { known } = options;
  // A table whose last cells are at times empty has rows of several lengths too.
  if (known.most(column(0)) && [1, 2].some((at) => share(column(at), known.has) < 0.2)) return false;
  if (countDistinct(rows.map((row) => String(row.length))) > 1) return true;
  return [0, 1, 2].every((at) => countDistinct(column(at)) === rows.length);
};

export const read: ClusteringReader = async (source, memberships, options) => {
  const sample = takeSample(source, options.separator, options.comments !== false);
  const rows = new Rows(source, sample.separator);
  const atComment = commentTest(rows, sample, options);
  const named = options.format === undefined && startsWithNames(source, sample, options.known);
  let cluster = 0;
  await rows.forEach(() => {
    if (rows.count === 0 || atComment()) return;
    if (named) cluster = rows.code(0, memberships.clusterTable);
    for (let cell = +named; cell < rows.count; cell++)
      if (rows.has(cell)) memberships.add(rows.code(cell, memberships.nodeTable), cluster, rows.line);
    cluster++;
  });
  memberships.facts.separator = sample.separator;
};

/** Whether each line starts with its cluster's name: one that is no node, or the line's number before a partition. */
function startsWithNames(source: TextSource, { rows, separator }: Sample, known: KnownIds): boolean {
  if (rows.length < 2) return false;
  const firsts = rows.map(({ cells }) => cells[0]);
  const members = rows.flatMap(({ cells }) => cells.slice(1));
  const below = new Set(rows.slice(1).flatMap(({ cells }) => cells.map((cell) => cell.replace(/\.0$/, ""))));
  const top = rows[0].cells.slice(+(firsts[0] === ""));
  if (
    separator !== "space" &&
    isNumbering(top) &&
    top.length > 2 &&
    top.every((cell) => below.has(cell) || !known.has(cell))
  )
    throw source.fault(
      rows[0].line,
      `this seems to be pandas' header, above a cluster in each row or in each column. Write a node and its cluster in each row. If this line is a cluster, use ${setting("format", "lines")}`,
    );
  if (!firsts.some(known.has))
    return (
      known.most(members) &&
      countDistinct(firsts) === firsts.length &&
      firsts.every((cell) => /\D/.test(cell) || known.text) &&
      share(members, known.has) > 0.9
    );
  const listed = new Set(members);
  const count = Number(firsts[0]) <= 1 && firsts.every((cell, row) => cell === String(Number(firsts[0]) + row));
  return count && listed.size === members.length && firsts.every((cell) => listed.has(cell) || !known.has(cell));
}
