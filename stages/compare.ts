import type { Summary } from "../graph/core/types.js";
import { defineStage } from "./contract.js";

export const compare = defineStage({
  name: "compare",
  description:
    "Measures how far two clusterings agree: NMI, AMI and ARI. Given a graph, also the ratio of their modularities.",
  revision: 1,
  seeded: false,
  inputs: { truth: "clustering", estimate: "clustering", graph: { type: "graph", optional: true } },
  outputs: {},
  params: {
    unclustered: {
      type: "string",
      enum: ["singletons", "together", "ignore", "ignore-in-truth"],
      default: "singletons",
      description:
        "Unclustered nodes are each a cluster, or all one; or left out if unclustered in either, or in the truth.",
    },
  },
  headline: ["nmi", "ami", "ari", "modularityShare"],
  memory: ({ nodes, edges }) => 100 * nodes + 8 * edges,
  async run({ inputs, params, warn }) {
    const { compareClusterings, modularityOf } = await import("../graph/measures/agreement.js");
    const { nodes, ...scores } = compareClusterings(inputs.truth, inputs.estimate, params.unclustered);
    if (nodes === 0) warn("no node is left to compare");
    const summary: Summary = {
      ...(nodes === 0 ? { nmi: null, ami: null, ari: null } : scores),
      nodes,
      unclustered: params.unclustered,
    };
    const { graph } = inputs;
    if (graph === undefined) return { summary };
    const [truthModularity, estimateModularity] = [inputs.truth, inputs.estimate].map((one) =>
      modularityOf(graph, one),
    );
    const modularityShare = truthModularity === 0 ? null : estimateModularity / truthModularity;
    return { summary: { ...summary, truthModularity, estimateModularity, modularityShare } };
  },
});
