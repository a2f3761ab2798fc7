import { clusteredGraph, minSizeParam } from "./common.js";
import { defineStage } from "./contract.js";
import { mend, mendingMemory } from "./mending.js";

export const cc = defineStage({
  name: "cc",
  description: "Splits each cluster into its connected components.",
  revision: 1,
  seeded: false,
  threaded: true,
  inputs: clusteredGraph,
  outputs: { clustering: "clustering" },
  params: { minSize: minSizeParam(2) },
  memory: mendingMemory,
  run: (context) => mend(context, { threshold: 0, minSize: context.params.minSize, prune: false, method: null }),
});
