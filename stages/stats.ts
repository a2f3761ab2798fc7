import { parseThreshold } from "../graph/connectivity/threshold.js";
import { checkThreshold, clusteredGraph, resolveThreshold, thresholdParams } from "./common.js";
import { defineStage } from "./contract.js";

export const stats = defineStage({
  name: "stats",
  description: "Measures each cluster, its exact minimum cut included, and the whole clustering.",
  revision: 1,
  ignoresWeights: true,
  seeded: false,
  threaded: true,
  inputs: clusteredGraph,
  outputs: { clusters: { type: "table", description: "One row per cluster, in the columns of CM++." } },
  params: {
    resolution: {
      type: "number",
      minimum: 0,
      optional: true,
      description: "The resolution of the CPM score. By default that of the CPM run that made the input, else 0.01.",
    },
    ...thresholdParams,
  },
  headline: ["clusters", "wellConnectedShare", "modularity"],
  resolve: (params, { method }) => ({
    ...resolveThreshold(params, method),
    resolution: params.resolution ?? (method?.params.objective === "cpm" ? method.params.resolution : 0.01),
  }),
  check: checkThreshold,
  memory: ({ nodes, edges }) => 60 * nodes + 10 * edges,
  async run(context) {
    const { clusterStats, minCuts } = await import("../graph/measures/cluster-stats.js");
    const { graph, clustering } = context.inputs;
    const { threshold, k } = context.params;
    const resolution = context.params.resolution as number;
    const cuts = await minCuts(graph, clustering, context);
    const { table, summary } = clusterStats(
      graph,
      clustering,
      { resolution, threshold: parseThreshold(threshold, k), cuts },
      context,
    );
    return { clusters: table, summary: { ...summary, threshold } };
  },
});
