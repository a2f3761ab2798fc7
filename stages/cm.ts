import { checkThreshold, clusteredGraph, minSizeParam, resolveThreshold, thresholdParams } from "./common.js";
import { defineStage } from "./contract.js";
import { mend, mendingMemory } from "./mending.js";

export const cm = defineStage({
  name: "cm",
  description: "The Connectivity Modifier: prunes, cuts and reclusters until every cluster is well connected.",
  revision: 1,
  threaded: true,
  inputs: clusteredGraph,
  outputs: {
    clustering: "clustering",
    lineage: { type: "table", description: "The input cluster that each result lies in." },
  },
  params: {
    ...thresholdParams,
    minSize: minSizeParam(2),
    prune: { type: "boolean", default: true, description: "Whether nodes of degree at most the threshold go first." },
    clusterer: {
      type: "clusterer",
      description:
        "What clusters the sides of a cut, such as `{ use: leiden, resolution: 0.01 }`, or `none`. " +
        "By default the method that made the input.",
    },
  },
  resolve: (params, { method }) => resolveThreshold(params, params.clusterer ?? method),
  check: checkThreshold,
  memory: mendingMemory,
  run(context) {
    const { clusterer, ...options } = context.params;
    return mend(context, { ...options, method: clusterer?.method ?? null });
  },
});
