/** From a user's file to a clustering of a given network's nodes. */

import { keepClusters, matchLabels } from "../core/align.js";
import { countWhere } from "../core/arrays.js";
import { clusterSizes } from "../core/clustering.js";
import { InputError } from "../core/errors.js";
import { labelCount, labelOf } from "../core/labels.js";
import { numberIds } from "../core/numbering.js";
import type { Clustering, InputFile, Labels, Summary } from "../core/types.js";
import { Team } from "../parallel/team.js";
import { readClusterColumns } from "./clusterings/cluster-rows.js";
import { detectClustering } from "./clusterings/detect.js";
import { readClusterLines, readInfomapTree, readLfr, readPajekPartition } from "./clusterings/lists.js";
import { type ClusteringOptions, type ClusteringReader, Memberships } from "./clusterings/memberships.js";
import { checkUnknownNodes } from "./clusterings/unknown-nodes.js";
import type { ClusteringFormat } from "./names.js";
import { TextSource } from "./source.js";
import { respell } from "./spelling.js";

const READERS: Record<ClusteringFormat, ClusteringReader> = {
  columns: readClusterColumns,
  lines: readClusterLines,
  lfr: readLfr,
  pajek: readPajekPartition,
  "infomap-clu": (source, memberships, options) =>
    readClusterColumns(source, memberships, { ...options, header: false, columns: [1, 2] }),
  "infomap-tree": readInfomapTree,
};

/** A file's pairs, with its nodes and its clusters each numbered in the order of their ids. */
export interface Listing {
  readonly nodes: Int32Array;
  readonly clusters: Int32Array;
  readonly lines: Float64Array;
  readonly ids: Labels;
  readonly names: Labels;
}

export function readClustering(
  file: InputFile,
  labels: Labels,
  given: ClusteringOptions = {},
): Promise<{ clustering: Clustering; summary: Summary }> {
  return TextSource.read(file, given, async (source, options) => {
    if (source.stream.shape !== undefined)
      throw new InputError(
        `${file.name}: this is a matrix; expected one cluster for each node, or nodes beside their clusters`,
      );
    if (source.end === 0) throw new InputError(`${file.name}: the file is empty`);
    const memberships = new Memberships();
    const textIds =
      labels.kind === "text" && ![0, labelCount(labels) - 1].every((node) => /^-?\d+$/.test(labelOf(labels, node)));
    const format = options.format ?? detectClustering(source, options);
    await READERS[format](source, memberships, { ...options, textIds });
    const { nodes, clusters } = memberships.codes();
    const { table: nodeTable, encoding } = respell(source, memberships.nodeTable, [nodes], !textIds);
    const { table: clusterTable } = respell(source, memberships.clusterTable, [clusters]);
    const ids = numberIds({ segments: [nodes], paired: false }, nodeTable, Team.solo).labels;
    const names = numberIds({ segments: [clusters], paired: false }, clusterTable, Team.solo).labels;
    const listing: Listing = { nodes, clusters, lines: memberships.lines, ids, names };
    const nodeOf = matchLabels(ids, labels);
    const unknownNodes = checkUnknownNodes(source, listing, { labels, nodeOf }, options.unknownNodes);
    const { chosen, overlappingNodes } = chooseClusters(source, listing, options.overlaps ?? "error");
    const clusterOf = new Int32Array(labelCount(labels)).fill(-1);
    for (let id = 0; id < nodeOf.length; id++) if (nodeOf[id] >= 0) clusterOf[nodeOf[id]] = chosen[id];
    const sizes = clusterSizes(clusterOf, labelCount(names));
    const clustering = keepClusters(
      { clusterOf, clusterCount: sizes.length, labels, names },
      (cluster) => sizes[cluster] >= 2,
    );
    const summary = {
      unknownNodes,
      overlappingNodes,
      singletonsRemoved: countWhere(sizes.length, (cluster) => sizes[cluster] === 1),
      format,
      compression: source.stream.compression,
      ...(source.stream.container === undefined ? {} : { container: source.stream.container }),
      encoding,
      ...memberships.facts,
    };
    return { clustering, summary };
  });
}

/** One cluster, or -1, for each node of the file. Between clusters of one size, the lower name wins. */
function chooseClusters(
  source: TextSource,
  { nodes, clusters, lines, ids, names }: Listing,
  rule: NonNullable<ClusteringOptions["overlaps"]>,
): { chosen: Int32Array; overlappingNodes: number } {
  const chosen = new Int32Array(labelCount(ids)).fill(-1);
  const overlaps = new Uint8Array(chosen.length);
  const sizes = clusterSizes(clusters, labelCount(names));
  for (let pair = 0; pair < nodes.length; pair++) {
    const node = nodes[pair];
    const [held, cluster] = [chosen[node], clusters[pair]];
    if (held < 0) chosen[node] = cluster;
    if (held < 0 || held === cluster) continue;
    if (rule === "error") {
      throw source.fault(
        lines[pair],
        `node "${labelOf(ids, node)}" is in two clusters: "${labelOf(names, cluster)}" here, and ` +
          `"${labelOf(names, held)}" on line ${lines[nodes.indexOf(node)]}. ` +
          "Set overlaps to first, last, largest, smallest or drop",
      );
    }
    overlaps[node] = 1;
    const lead = (rule === "largest" ? 1 : -1) * (sizes[cluster] - sizes[held]) || held - cluster;
    if (rule === "last" || (rule !== "first" && lead > 0)) chosen[node] = cluster;
  }
  if (rule === "drop") for (let node = 0; node < chosen.length; node++) if (overlaps[node] === 1) chosen[node] = -1;
  return { chosen, overlappingNodes: overlaps.reduce((sum, flag) => sum + flag, 0) };
}
