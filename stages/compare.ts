import { defineStage } from "./contract.js";

export const compare = defineStage({
  name: "compare",
  description: "Measures how far two clusterings agree: NMI, AMI and ARI.",
  revision: 1,
  seeded: false,
  inputs: { truth: "clustering", estimate: "clustering" },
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
  headline: ["nmi", "ami", "ari"],
  memory: ({ nodes }) => 100 * nodes,
  async run({ inputs, params, warn }) {
    const { compareClusterings } = await import("../graph/measures/agreement.js");
    const { nodes, ...scores } = compareClusterings(inputs.truth, inputs.estimate, params.unclustered);
    if (nodes === 0) warn("no node is left to compare");
    return {
      summary: {
        ...(nodes === 0 ? { nmi: null, ami: null, ari: null } : scores),
        nodes,
        unclustered: params.unclustered,
      },
    };
  },
});
