/** Adjacency lists and matrices in delimited text. Either looks like an edge list, so they are read only when named. */
import { InputError } from "../../core/errors.js";
import { commentTest } from "../data-rows.js";
import { Rows } from "../rows.js";
import { isNumber, takeSample } from "../sample.js";
import { entryAt } from "./numbered.js";
import type { NetworkReader } from "./raw-network.js";

/** A node, then its neighbours. */
export const readAdjacency: NetworkReader = async (source, network, options) => {
  const sample = takeSample(source, options.separator, options.comments !== false);
  const { separator } = sample;
  const rows = new Rows(source, separator);
  const atComment = commentTest(rows, sample, options);
  if (network.weighted) throw new InputError(`${source.name}: an adjacency list has no weights`);
  await rows.forEach(() => {
    if (rows.count === 0 || atComment()) return;
    if (!rows.has(0)) throw rows.fault(`expected a node before its neighbours: ${rows.excerpt()}`);
    const node = rows.code(0, network.table);
    network.declared.push(node);
    for (let cell = 1; cell < rows.count; cell++)
      if (rows.has(cell)) network.edges.add(node, rows.code(cell, network.table));
  });
  network.facts.separator = separator;
};

/** A square of numbers, with ids above it and beside it, above it only, or neither: its nodes are then 0..n-1. */
export const readMatrix: NetworkReader = async (source, network, options) => {
  const {
    separator,
    rows: [first, second],
  } = takeSample(source, options.separator, true);
  if (second === undefined) return;
  const header = options.header ?? (!first.cells.every(isNumber) || first.cells.length < second.cells.length);
  const named =
    header && (first.cells[0] === "" || first.cells.length < second.cells.length || !isNumber(second.cells[0]));
  const size = second.cells.length - +named;
  const rows = new Rows(source, separator);
  let ids: number[] | undefined = header ? undefined : Array.from({ length: size }, (_, node) => node);
  let row = 0;
  await rows.forEach(() => {
    if (rows.count === 0 || rows.marked) return;
    if (ids === undefined) {
      if (rows.count < size) throw rows.fault(`expected the ids of ${size} columns, found ${rows.count}`);
      ids = Array.from({ length: size }, (_, column) => rows.code(rows.count - size + column, network.table));
      return;
    }
    if (rows.count !== size + +named) throw rows.fault(`expected ${size} entries, found ${rows.count - +named}`);
    if (!named && row >= size) throw rows.fault(`the matrix has ${size} columns, and this is row ${row + 1}`);
    const node = named ? rows.code(0, network.table) : ids[row];
    for (const [column, other] of ids.entries()) {
      const value = entryAt(rows, column + +named, network);
      if (value > 0) network.edges.add(node, other, value);
    }
    network.declared.push(node);
    row++;
  });
  if (!named && row < size)
    throw new InputError(`${source.name}: the matrix has ${size} columns and only ${row} rows. Is it truncated?`);
  network.matrices.push([0, network.edges.count]);
  Object.assign(network.facts, { separator, header });
};
