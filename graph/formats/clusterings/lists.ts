/** The clustering formats that are not two columns. */
import { InputError } from "../../core/errors.js";
import { commentTest } from "../data-rows.js";
import { integerAt } from "../networks/numbered.js";
import { Rows } from "../rows.js";
import { takeSample } from "../sample.js";
import type { ClusteringReader } from "./memberships.js";

/** A cluster on each line, as SNAP and mcl write. Clusters are named by their place in the file, from 0. */
export const readClusterLines: ClusteringReader = async (source, memberships, options) => {
  const sample = takeSample(source, options.separator, options.comments !== false);
  const { separator } = sample;
  const rows = new Rows(source, separator);
  const atComment = commentTest(rows, sample, options);
  let cluster = 0;
  await rows.forEach(() => {
    if (rows.count === 0 || atComment()) return;
    for (let cell = 0; cell < rows.count; cell++)
      if (rows.has(cell)) memberships.add(rows.code(cell, memberships.nodeTable), cluster, rows.line);
    cluster++;
  });
  memberships.facts.separator = separator;
};

/** LFR's community.dat: a node, then each of its clusters. */
export const readLfr: ClusteringReader = async (source, memberships, options) => {
  const rows = new Rows(source, options.separator ?? (/^[^#%\r\n]*,/m.test(source.head) ? "comma" : "space"));
  await rows.forEach(() => {
    if (rows.count === 0 || rows.marked) return;
    if (rows.count === 1 || !rows.has(0)) throw rows.fault(`expected a node and its clusters: ${rows.excerpt()}`);
    const node = rows.code(0, memberships.nodeTable);
    for (let cell = 1; cell < rows.count; cell++)
      if (rows.has(cell)) memberships.add(node, rows.code(cell, memberships.clusterTable), rows.line);
  });
};

/** Pajek's .clu: the cluster of node 1, of node 2, and so on. */
export const readPajekPartition: ClusteringReader = async (source, memberships) => {
  const rows = new Rows(source, "space");
  let promised: number | undefined;
  await rows.forEach(() => {
    if (rows.count === 0 || rows.marked) return;
    if (rows.text(0).startsWith("*")) {
      if (memberships.count > 0) throw rows.fault("a second partition starts here. Put each in a file of its own");
      if (/^\*vertices$/i.test(rows.text(0))) promised = integerAt(rows, 1, "the number of nodes");
    } else if (rows.count > 1) throw rows.fault(`expected one cluster on each line: ${rows.excerpt()}`);
    else memberships.add(memberships.count + 1, rows.code(0, memberships.clusterTable), rows.line);
  });
  if (promised !== undefined && promised !== memberships.count) {
    throw new InputError(
      `${source.name}: its header promises ${promised} nodes, and it has ${memberships.count}. Is it truncated?`,
    );
  }
};

/** Infomap's .tree and .ftree: a path, a flow, a name and an id. The path's first number is the top module. */
export const readInfomapTree: ClusteringReader = async (source, memberships, { textIds }) => {
  const rows = new Rows(source, "space");
  let links = false;
  await rows.forEach(() => {
    links ||= rows.text(0).startsWith("*");
    if (rows.count === 0 || rows.marked || links) return;
    const top = /^(\d+)(:\d+)*$/.exec(rows.text(0))?.[1];
    if (top === undefined || rows.count < 4)
      throw rows.fault(`expected a path, a flow, a name and an id: ${rows.excerpt()}`);
    memberships.add(
      rows.code(textIds ? 2 : rows.count - 1, memberships.nodeTable),
      memberships.clusterTable.codeOfText(top),
      rows.line,
    );
  });
};
