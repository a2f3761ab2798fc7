/** What `cc`, `wcc` and `cm` have in common. */
import type { Job } from "../graph/clustering/method.js";
import type { MendOptions } from "../graph/connectivity/mend.js";
import { toClustering } from "../graph/core/clustering.js";
import type { Clustering, Graph, Summary, Table } from "../graph/core/types.js";
import type { InputSize } from "./contract.js";

export const mendingMemory = ({ nodes, edges }: InputSize): number => 70 * nodes + 10 * edges;

export async function mend(
  context: Job & { inputs: { graph: Graph; clustering: Clustering } },
  options: MendOptions,
): Promise<{ clustering: Clustering; lineage: Table; summary: Summary }> {
  const { mendClusters } = await import("../graph/connectivity/mend.js");
  const { traceLineage } = await import("../graph/measures/fates.js");
  const { graph, clustering: before } = context.inputs;
  const clustering = toClustering(await mendClusters(graph, before, options, context), graph.labels);
  const { table, summary } = traceLineage(before, clustering);
  return { clustering, lineage: table, summary };
}
