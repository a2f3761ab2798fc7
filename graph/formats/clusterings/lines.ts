/** A cluster on each line, as SNAP and mcl write. Clusters are named by their place in the file, from 0. */
import { commentTest } from "../data-rows.js";
import { Rows } from "../rows.js";
import { share, takeSample } from "../sample.js";
import { countDistinct } from "./known-ids.js";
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
  let cluster = 0;
  await rows.forEach(() => {
    if (rows.count === 0 || atComment()) return;
    for (let cell = 0; cell < rows.count; cell++)
      if (rows.has(cell)) memberships.add(rows.code(cell, memberships.nodeTable), cluster, rows.line);
    cluster++;
  });
  memberships.facts.separator = sample.separator;
};
