import { checkThreshold, clusteredGraph, minSizeParam, resolveThreshold, thresholdParams } from "./common.js";
import { defineStage } from "./contract.js";
import { mend, mendingMemory } from "./mending.js";

export const wcc = defineStage({
  name: "wcc",
  description: "Splits clusters along minimum cuts, balanced ones first, until every cluster is well connected.",
  revision: 1,
  ignoresWeights: true,
  seeded: false,
  threaded: true,
  inputs: clusteredGraph,
  outputs: { clustering: "clustering" },
  params: { ...thresholdParams, minSize: minSizeParam(2) },
  resolve: (params, { method }) => resolveThreshold(params, method),
  check: checkThreshold,
  memory: mendingMemory,
  run: (context) => mend(context, { ...context.params, prune: false, method: null }),
});
