import type { Summary } from "../graph/core/types.js";
import { defineStage } from "./contract.js";

export const merge = defineStage({
  name: "merge",
  description: "Unites graphs, matching their nodes by id. An edge that several have counts once.",
  revision: 1,
  ignoresWeights: true,
  threaded: true,
  seeded: false,
  inputs: { graphs: { type: "graph", list: true }, reference: { type: "graph", optional: true } },
  outputs: { graph: "graph" },
  headline: ["nodes", "edges", "edgesSharedWithReference"],
  memory: ({ nodes, edges }) => 50 * nodes + 20 * edges,
  async run({ inputs: { graphs, reference }, team }) {
    const { uniteLabels } = await import("../graph/core/align.js");
    const { countSharedEdges, onNodes, uniteGraphs } = await import("../graph/core/combine.js");
    const { labels } = uniteLabels(graphs.map((graph) => graph.labels));
    const graph = { ...uniteGraphs(graphs, labels, team), labels };
    const duplicatesRemoved = graphs.reduce((sum, { edgeCount }) => sum + edgeCount, -graph.edgeCount);
    if (reference === undefined) return { graph, summary: { duplicatesRemoved } as Summary };
    const edgesSharedWithReference =
      countSharedEdges(graph, onNodes(reference, labels, team), team) / Math.max(1, reference.edgeCount);
    return { graph, summary: { duplicatesRemoved, edgesSharedWithReference } };
  },
});
