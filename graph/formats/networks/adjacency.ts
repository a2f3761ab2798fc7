/** Adjacency lists: a node, then its neighbours, in cells of their own or as one list in a cell. */
import { InputError } from "../../core/errors.js";
import { commentTest } from "../data-rows.js";
import { findHeader } from "../header.js";
import { rowsOf } from "../layout.js";
import { MAX_ID_BYTES } from "../limits.js";
import type { Rows } from "../rows.js";
import { takeSample } from "../sample.js";
import { findListSplitter } from "./evidence/lists.js";
import type { NetworkReader, RawNetwork, Recogniser } from "./raw-network.js";

/** networkx heads its files with the command line and the time. */
const NETWORKX = /^#.*\r?\n# GMT /;

/** Without a mark, rows of several lengths must each start with another node, and every neighbour have a row. */
export const recognise: Recogniser = (source, { separator, comments }) => {
  if (source.hint === "adjacency") return true;
  const { rows, whole } = takeSample(source, separator, comments !== false);
  if (NETWORKX.test(source.head)) return rows.length > 0;
  const nodes = new Set(rows.map(({ cells }) => cells[0]));
  return (
    whole &&
    nodes.size === rows.length &&
    new Set(rows.map(({ cells }) => cells.length)).size >= 3 &&
    rows.every(({ cells }) => cells.every((cell) => nodes.has(cell)))
  );
};

export const read: NetworkReader = async (source, network, options) => {
  if (network.weighted) throw new InputError(`${source.name}: an adjacency list has no weights`);
  const sample = takeSample(source, options.separator, options.comments !== false);
  const { separator } = sample;
  const first = sample.rows[0]?.cells ?? [];
  // Among ids of any number, only a header of the table's width can be told from a row.
  const tabular = sample.rows.every(({ cells }) => cells.length <= first.length) && first.length >= 2;
  const header = options.header ?? (tabular && findHeader(sample, {}, []) === 0);
  const body = sample.rows.slice(+header);
  const rows = rowsOf(source, { separator, body: header ? body : [{ start: 0, line: 1 }] });
  const atComment = commentTest(rows, sample, options);
  const split = findListSplitter(
    body.map(({ cells }) => cells[1] ?? ""),
    body.map(({ cells }) => cells[0]),
  );
  const colons = body.every(({ cells }) => cells[0].endsWith(":"));
  await rows.forEach(() => {
    if (rows.count === 0 || atComment()) return;
    if (!rows.has(0)) throw rows.fault(`expected a node before its neighbours: ${rows.excerpt()}`);
    const node = colons ? codeOf(rows.text(0).replace(/:$/, ""), rows, network) : rows.code(0, network.table);
    network.declared.push(node);
    if (split !== undefined && rows.count > 2) throw rows.fault(`expected a node and one list: ${rows.excerpt()}`);
    for (let cell = 1; cell < rows.count; cell++) {
      if (!rows.has(cell)) continue;
      if (split !== undefined)
        for (const id of split(rows.text(cell))) network.edges.add(node, codeOf(id, rows, network));
      else if (/[[\]{}]/.test(String.fromCharCode(source.bytes[rows.starts[cell]])))
        throw rows.fault(`expected a neighbour, found a bracket: ${rows.excerpt()}`);
      else network.edges.add(node, rows.code(cell, network.table));
    }
  });
  Object.assign(network.facts, { separator, header });
};

function codeOf(id: string, rows: Rows, { table }: RawNetwork): number {
  if (id.length > MAX_ID_BYTES) throw rows.fault(`an id has ${id.length} bytes; the limit is ${MAX_ID_BYTES}`);
  return table.codeOfText(id, rows.line);
}
