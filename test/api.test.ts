import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as api from "#dist/index";
import { exampleNetwork, workspace } from "./support/cli";
import { cliqueEdges, fromText } from "./support/graphs";

it("exports these names, each of which is a promise to users", () => {
  expect(Object.keys(api).sort().join(" ")).toBe(
    "InputError cm defineClusterWork defineClusterer defineStage graphFromEdges keepClusters labelOf leiden mapClusters " +
      "minCut readClustering readGraph runPipeline tableFromRows toClustering wcc",
  );
});

it("gives, called directly, what a pipeline gives", async () => {
  const { folder, path } = workspace();
  const events = [];
  const record = await api.runPipeline("wcc", {
    cwd: folder,
    set: { network: exampleNetwork, seed: 3 },
    onEvent: (event) => events.push(event.type),
  });
  expect([record.status, events[0], events.at(-1), events.filter((type) => type === "task-finished").length]).toEqual([
    "done",
    "run-started",
    "run-finished",
    6,
  ]);
  const graph = await api.readGraph(exampleNetwork);
  const clusters = await api.leiden(graph, { resolution: 0.01, seed: 3 });
  const { clusterOf } = await api.wcc(graph, clusters);
  const pairs = [...clusterOf].flatMap((cluster, node) =>
    cluster < 0 ? [] : [[api.labelOf(graph.labels, node), String(cluster)]],
  );
  expect(pairs).toEqual(fromText(readFileSync(path("results/wcc/final/clustering.tsv"), "utf8")));
  expect((await api.readClustering(path("results/wcc/final/clustering.tsv"), graph)).clusterOf).toEqual(clusterOf);
});

it("cuts and mends a graph made in memory", async () => {
  const graph = api.graphFromEdges([...cliqueEdges(0, 5), ...cliqueEdges(5, 7), [0, 5]]);
  expect(api.minCut(graph)).toEqual({ value: 1, side: Int32Array.of(0, 1, 2, 3, 4) });
  const all = api.toClustering(new Array(12).fill("all"), graph);
  expect((await api.cm(graph, all, { clusterer: { use: "leiden", resolution: 0.1 } })).clusterCount).toBe(2);
  await expect(api.leiden(graph, { resolution: -1 })).rejects.toThrow("at least 0");
  await expect(api.cm(graph, all, {})).rejects.toThrow("clusterer");
});

it("works with no options, and says which default it took", async () => {
  const graph = await api.readGraph(exampleNetwork);
  const warned = new Promise((resolve) => process.once("warning", resolve));
  const clusters = await api.leiden(graph);
  expect((await warned).message).toContain("CPM at 0.01");
  expect(clusters.clusterOf).toEqual((await api.leiden(graph, { resolution: 0.01 })).clusterOf);
  const coarse = await api.leiden(graph, { resolution: 0.001 });
  const told = await api.cm(graph, coarse, { clusterer: { use: "leiden", resolution: 0.001 } });
  expect((await api.cm(graph, coarse)).clusterOf).toEqual(told.clusterOf);
  await expect(api.cm(graph, { ...coarse })).rejects.toMatchObject({ name: "InputError" });
});

it("takes a table with no rows as a stage's output", async () => {
  const { wellknit, read } = workspace({
    "none.ts": `import { defineStage, tableFromRows } from "wellknit";
      export default defineStage({ name: "none", outputs: { found: "table" }, run: () => ({ found: tableFromRows([]) }) });`,
    "p.yaml": "stages: { none: { use: ./none.ts } }",
  });
  expect((await wellknit(["run", "p.yaml", "--out", "o"])).exitCode).toBe(0);
  expect(read("o/none/found.csv")).toBe("");
  expect((await wellknit(["query", "SELECT count(*) AS n FROM found", "--format", "csv"])).stdout).toBe("n\n0");
});
