import { expect, it } from "vitest";
import { clusterSizes } from "#dist/graph/core/clustering";
import { runStage } from "../../support/stages";

const degreesOf = ({ nodeCount, offsets }) =>
  Array.from({ length: nodeCount }, (_, node) => offsets[node + 1] - offsets[node]);

it.each([0, 0.1, 0.5, 0.9])("lfr meets its parameters at a mixing of %f", async (mixing) => {
  const { graph, clustering, summary } = await runStage("lfr", {}, { nodes: 5000, mixing });
  const sizes = clusterSizes(clustering.clusterOf, clustering.clusterCount);
  expect(Math.abs(summary.mixing - mixing)).toBeLessThan(0.01);
  expect(Math.abs(summary.averageDegree - 20)).toBeLessThan(0.5);
  expect([
    graph.nodeCount,
    Math.min(...sizes) >= 20,
    Math.max(...sizes) <= 100,
    Math.max(...degreesOf(graph)) <= 50,
  ]).toEqual([5000, true, true, true]);
  // Under x^-2, there are (1/15 - 1/25) / (1/25 - 1/45) = 1.5 times as many degrees in the lower band.
  const between = (low, high) => degreesOf(graph).filter((degree) => degree > low && degree <= high).length;
  expect(between(15, 25) / between(25, 45)).toBeCloseTo(1.5, 0);
});

it("lfr makes the Girvan-Newman benchmark", async () => {
  const { graph, clustering } = await runStage(
    "lfr",
    {},
    { nodes: 128, mixing: 0.25, averageDegree: 16, maxDegree: 16, minCommunity: 32, maxCommunity: 32 },
  );
  expect([graph.edgeCount, clustering.clusterCount]).toEqual([1024, 4]);
});

it.each([
  [{ maxDegree: 1000 }, "must be below nodes"],
  [{ maxDegree: 200 }, "maxCommunity must be above that"],
  [{ minCommunity: 300, maxCommunity: 320 }, "add up to 1000"],
  [{ averageDegree: 2 }, "the average degree is at least 3.99"],
  [{ averageDegree: 49, minCommunity: 2, maxCommunity: 47, communityExponent: 3 }, "never had room"],
])("lfr refuses %j", async (params, reason) => {
  await expect(runStage("lfr", {}, { nodes: 1000, mixing: 0.1, ...params })).rejects.toThrow(reason);
});

it("erdos-renyi has the asked edges, or about the expected number, with binomial degrees", async () => {
  for (const edges of [0, 7, 3000, 4950])
    expect((await runStage("erdos-renyi", {}, { nodes: 100, edges })).graph.edgeCount).toBe(edges);
  expect((await runStage("erdos-renyi", {}, { nodes: 100, probability: 1 })).graph.edgeCount).toBe(4950);
  for (const params of [{ probability: 0.001 }, { edges: 199_990 }]) {
    const { graph } = await runStage("erdos-renyi", {}, { nodes: 20_000, ...params });
    expect(Math.abs(graph.edgeCount - 199_990)).toBeLessThan(4 * 447);
    expect(Math.abs(degreesOf(graph).reduce((sum, degree) => sum + (degree - 20) ** 2, 0) / 20_000 - 20)).toBeLessThan(
      1,
    );
  }
  await expect(runStage("erdos-renyi", {}, { nodes: 100, edges: 4951 })).rejects.toThrow("there can be 4950");
});
