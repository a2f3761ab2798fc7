import { parseThreshold } from "../graph/connectivity/threshold.js";
import { checkThreshold, resolveThreshold, thresholdParams } from "./common.js";
import { defineShardedStage } from "./sharded.js";

export const stats = defineShardedStage({
  name: "stats",
  description: "Measures each cluster, its exact minimum cut included, and the whole clustering.",
  revision: 2,
  ignoresWeights: true,
  seeded: false,
  threaded: true,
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
  async work({ graph, clustering }, job) {
    const { minCuts } = await import("../graph/measures/cluster-stats.js");
    const { insideDegrees } = await import("../graph/measures/inside-degrees.js");
    return {
      byCluster: await minCuts(graph, clustering, job),
      byNode: insideDegrees(graph, clustering.clusterOf, job.team),
    };
  },
  async gather({ byNode, byCluster: cuts }, { graph, clustering }, { params: { threshold, k, resolution } }) {
    const { clusterStats } = await import("../graph/measures/cluster-stats.js");
    const inside = byNode.map((degree) => Math.max(0, degree));
    const { table, summary } = clusterStats(graph, clustering, {
      resolution: resolution as number,
      threshold: parseThreshold(threshold, k),
      cuts,
      inside,
    });
    return { clusters: table, summary: { ...summary, threshold } };
  },
});
