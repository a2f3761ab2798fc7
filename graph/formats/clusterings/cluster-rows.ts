/** Clusterings in delimited text. */
import { chooseClusterColumns } from "../choose-columns.js";
import { CLUSTERING_COLUMNS } from "../column-names.js";
import { DataRows } from "../data-rows.js";
import { describeLayout, findLayout, rowsOf } from "../layout.js";
import { takeSample } from "../sample.js";
import { MISSING } from "../spelling.js";
import type { ClusteringReader } from "./memberships.js";

/** A column of nodes and a column of clusters. A cluster cell that is empty or NA leaves its node unclustered. */
export const readClusterColumns: ClusteringReader = async (source, memberships, options) => {
  const sample = takeSample(source, options.separator, options.comments !== false);
  const layout = findLayout(source, sample, options, { vocabulary: CLUSTERING_COLUMNS, choose: chooseClusterColumns });
  const rows = rowsOf(source, layout);
  const data = new DataRows(rows, layout, options);
  data.checkComments(sample);
  const { nodeTable, clusterTable } = memberships;
  const [node, cluster] = layout.columns;
  const missing = new Map<number, boolean>();
  const isMissing = (code: number): boolean => {
    if (!missing.has(code))
      missing.set(code, /^-1(\.0+)?$/.test(clusterTable.text(code)) || MISSING.test(clusterTable.text(code)));
    return missing.get(code) as boolean;
  };
  await rows.forEach(() => {
    if (!data.atData) return;
    if (!rows.has(node) || rows.cellCount <= cluster) {
      throw rows.fault(`expected a node and its cluster, found one of them: ${rows.excerpt()}`);
    }
    if (!rows.has(cluster)) return;
    const code = rows.code(cluster, clusterTable);
    if (code >= 0 || !isMissing(code)) memberships.add(rows.code(node, nodeTable), code, rows.line);
  });
  Object.assign(memberships.facts, describeLayout(layout));
};
