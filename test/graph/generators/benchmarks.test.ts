import { expect, it } from "vitest";
import { clusterSizes } from "#dist/graph/core/clustering";
import { Random } from "#dist/graph/core/random";
import { havelHakimi, shortfall } from "#dist/graph/generators/graphical";
import { cliqueEdges, edgesOf, graphOf } from "../../support/graphs";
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

async function lfrWithWarnings(params, seed = 1) {
  const warnings = [];
  const { graph, clustering } = await runStage("lfr", {}, params, { seed, warn: (message) => warnings.push(message) });
  const leaving = edgesOf(graph).filter(([u, v]) => clustering.clusterOf[u] !== clustering.clusterOf[v]).length;
  return { graph, warnings, edgeMixing: leaving / graph.edgeCount };
}

it.each([1, 2, 3])("lfr meets the mean degree and the mixing under a heavy tail, with seed %i", async (seed) => {
  const params = { nodes: 5000, averageDegree: 15, maxDegree: 500, maxCommunity: 600, mixing: 0.2 };
  const { graph, warnings, edgeMixing } = await lfrWithWarnings(params, seed);
  expect([graph.nodeCount, graph.edgeCount, warnings]).toEqual([5000, 37_500, []]);
  expect(edgeMixing).toBeCloseTo(0.2, 2);
  // The tail is kept. Under x^-2 from 3.09, which gives this mean, 125 nodes are expected above 100.
  expect(Math.abs(degreesOf(graph).filter((degree) => degree > 100).length - 125)).toBeLessThan(25);
});

it("lfr warns of a mean degree or a mixing that it misses", async () => {
  // Five nodes of degree 3 would have 7.5 edges.
  const odd = { nodes: 300, averageDegree: 3, maxDegree: 3, minCommunity: 5, maxCommunity: 5, mixing: 0 };
  expect((await lfrWithWarnings(odd)).warnings).toEqual([expect.stringContaining("mean degree is 2.80, not the 3")]);
  const crowded = { nodes: 300, averageDegree: 8, maxDegree: 140, degreeExponent: 1.8, mixing: 0.05 };
  const { warnings, edgeMixing } = await lfrWithWarnings({ ...crowded, minCommunity: 150, maxCommunity: 150 });
  expect(warnings).toContainEqual(expect.stringContaining(`${edgeMixing.toFixed(3)} over edges, not the 0.05`));
});

it("tells the degrees that a simple graph can have, and builds one, as all graphs on six nodes show", () => {
  const pairs = cliqueEdges(0, 6);
  const possible = new Set();
  for (let chosen = 0; chosen < 1 << pairs.length; chosen++) {
    const degrees = [0, 0, 0, 0, 0, 0];
    for (const node of pairs.filter((_, bit) => (chosen >> bit) & 1).flat()) degrees[node]++;
    possible.add(degrees.join());
  }
  const random = new Random(1);
  for (let trial = 0; trial < 4000; trial++) {
    const degrees = new Int32Array(6).map(() => random.below(6));
    if (degrees.reduce((sum, degree) => sum + degree) % 2 === 1) continue;
    const ends = [...havelHakimi(degrees)];
    const built = graphOf(
      6,
      ends.flatMap((end, at) => (at % 2 === 0 ? [[end, ends[at + 1]]] : [])),
    );
    const expected = possible.has(degrees.join());
    expect([shortfall(degrees) === 0, degreesOf(built).join() === degrees.join(), 2 * built.edgeCount]).toEqual([
      expected,
      expected,
      ends.length,
    ]);
  }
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
