/** From a user's file to a finished graph, with an account of what was read and what was removed. */
import { teamForEdges } from "../core/assemble.js";
import { buildTopology } from "../core/build.js";
import type { Edges } from "../core/edge-list.js";
import { InputError } from "../core/errors.js";
import type { IdTable } from "../core/id-table.js";
import { labelCount } from "../core/labels.js";
import { type Numbering, numberIds, numberOfCode } from "../core/numbering.js";
import type { Graph, InputFile, Summary } from "../core/types.js";
import { Team } from "../parallel/team.js";
import { readEdgeList } from "./edge-rows.js";
import { type NetworkOptions, RawNetwork } from "./raw-network.js";
import { TextSource } from "./source.js";
import { MISSING, respell } from "./spelling.js";

export function readNetwork(
  file: InputFile,
  options: NetworkOptions = {},
): Promise<{ graph: Graph; summary: Summary }> {
  return TextSource.read(file, options, async (source) => {
    const network = new RawNetwork(options);
    await readEdgeList(source, network, options);
    const listed = network.edges.count;
    const edges = network.edges.take();
    const declared = Int32Array.from(network.declared);
    const { table, encoding } = await respell(source, network.table, [...edges.segments, declared]);
    const team = teamForEdges(edges, options.team ?? Team.solo);
    const numbering = numberIds({ segments: edges.segments, paired: true }, table, team);
    const { labels } = numbering;
    if (labelCount(labels) === 0) {
      const cause = source.end === 0 ? "the file is empty" : listed === 0 ? "found no edges" : "every edge is a loop";
      throw new InputError(`${file.name}: ${cause}`);
    }
    checkStrayText(source, table, numbering);
    const { loops, isolated } = countRemoved(edges, declared, numbering);
    const graph = { ...buildTopology(labelCount(labels), edges, team), labels };
    checkFirstRow(source, network, graph, (id) => numberOfCode(numbering, table.codeOfText(id)));
    const summary = {
      loopsRemoved: loops,
      duplicatesRemoved: listed - loops - graph.edgeCount,
      isolatedNodesRemoved: isolated,
      format: "edges",
      compression: source.stream.compression,
      encoding,
      ...network.facts,
      directions: "ignored",
      weights: network.weighted ? "read" : "ignored",
    };
    return { graph, summary };
  });
}

function countRemoved(
  { segments }: Edges,
  declared: Int32Array,
  numbering: Numbering,
): { loops: number; isolated: number } {
  const absent = Array.from(declared).filter((code) => numberOfCode(numbering, code) < 0);
  let loops = 0;
  for (const ends of segments) {
    for (let i = 0; i < ends.length; i += 2) {
      if (ends[i] !== ends[i + 1]) continue;
      loops++;
      if (numberOfCode(numbering, ends[i]) < 0) absent.push(ends[i]);
    }
  }
  const sorted = Int32Array.from(absent).sort();
  return { loops, isolated: sorted.filter((code, i) => i === 0 || code !== sorted[i - 1]).length };
}

/** A word among integers is more often a missing value or a footer than a node. */
function checkStrayText(source: TextSource, table: IdTable, { integers }: Numbering): void {
  if (table.tokenCount > 5 || integers.length === 0) return;
  for (let token = 0; token < table.tokenCount; token++) {
    const text = table.text(~token);
    if (MISSING.test(text))
      throw source.fault(table.lines[token], `expected a node id, found the missing value "${text}"`);
    if (integers.length >= 20 && !/^-?\d+$/.test(text)) {
      source.warn(`"${text}" was read as a node, though the other ids are integers`, table.lines[token]);
    }
  }
}

function checkFirstRow(
  source: TextSource,
  { firstRow }: RawNetwork,
  { offsets }: Graph,
  nodeOf: (id: string) => number,
): void {
  if (firstRow === undefined || !firstRow.ids.map(nodeOf).every((node) => offsets[node + 1] - offsets[node] === 1))
    return;
  const [a, b] = firstRow.ids;
  source.warn(
    `"${a}" and "${b}" were read as an edge, and appear nowhere else. If they name the columns, set header: true`,
    firstRow.line,
  );
}
