import { expect, it } from "vitest";
import { graphFromEdges, minCut } from "#dist/index";
import { network } from "../../support/reading";

const MTX = "%%MatrixMarket matrix";
const SYMMETRIC = {
  "a plain matrix": [",1,2,3\n1,0,2,0\n2,2,0,0.5\n3,0,0.5,0\n", { format: "matrix" }],
  "Pajek's matrix": ["*Vertices 3\n*Matrix\n0 2 0\n2 0 0.5\n0 0.5 0\n"],
  "Pajek's matrix beside a list": ["*Vertices 3\n*Matrix\n0 2 0\n2 0 0\n0 0 0\n*Edges\n2 3 0.5\n"],
  "a general sparse .mtx": [`${MTX} coordinate real general\n3 3 4\n1 2 2\n2 3 0.5\n2 1 2\n3 2 0.5\n`],
  "a general dense .mtx": [`${MTX} array real general\n3 3\n0\n2\n0\n2\n0\n0.5\n0\n0.5\n0\n`],
  "a symmetric .mtx": [`${MTX} coordinate real symmetric\n3 3 2\n2 1 2\n3 2 0.5\n`],
};

it.each(Object.entries(SYMMETRIC))("%s has each edge once, with its own weight", async (_, [text, options]) => {
  const { edges, summary, warnings } = await network(text, { ...options, weights: true });
  expect([edges, summary.duplicatesRemoved, warnings]).toEqual([["1-2:2", "2-3:0.5"], 0, []]);
  expect((await network(text, options)).summary.duplicatesRemoved).toBe(0);
});

it("takes a matrix that is symmetric but for rounding as symmetric", async () => {
  const { graph } = await network("0 0.30000000000000004\n0.3 0\n", { format: "matrix", weights: true });
  expect(graph.weights[0]).toBeCloseTo(0.3, 15);
});

it("adds the two directions of a matrix that is not symmetric, and says so", async () => {
  const { edges, warnings } = await network("0 2 0\n3 0 1\n0 1 0\n", { format: "matrix", weights: true });
  expect([edges, warnings]).toEqual([["0-1:5", "1-2:2"], [expect.stringContaining("not symmetric")]]);
});

it("says that a list's two directions were added, and can count them once", async () => {
  const text = "1 2 3\n2 3 0.5\n2 1 3\n3 2 0.5\n";
  const read = (bothWays, content = text) => network(content, { weights: true, bothWays });
  expect(await read()).toMatchObject({ edges: ["1-2:6", "2-3:1"], warnings: [expect.stringMatching(/added.*once/)] });
  expect(await read("add")).toMatchObject({ edges: ["1-2:6", "2-3:1"], warnings: [] });
  expect(await read("once")).toMatchObject({ edges: ["1-2:3", "2-3:0.5"], warnings: [] });
  const uneven = text.replace("2 1 3", "2 1 4");
  expect(await read(undefined, uneven)).toMatchObject({ edges: ["1-2:7", "2-3:1"], warnings: [] });
  await expect(read("once", uneven)).rejects.toThrow("not every edge is listed both ways");
});

it("lets no edge of weight 0 count towards a cut", async () => {
  const rows = [
    [1, 2, 1],
    [2, 3, 1],
    [3, 1, 0],
    [3, 4, 0],
  ];
  const { graph, edges, summary, warnings } = await network(rows.join("\n"), { weights: true });
  expect([edges, warnings]).toEqual([
    ["1-2:1", "2-3:1"],
    [expect.stringContaining("2 of its 4 edges have the weight 0")],
  ]);
  expect(summary).toMatchObject({ zeroWeightsRemoved: 2, isolatedNodesRemoved: 1, duplicatesRemoved: 0 });
  expect([minCut(graph).value, minCut(graphFromEdges(rows.slice(0, 3))).value]).toEqual([1, 1]);
});

it("judges each matrix of a file by itself, and lets once pass where no edge comes twice", async () => {
  const two = await network("*Vertices 3\n*Matrix\n0 2 0\n2 0 0\n0 0 0\n*Matrix\n0 0 0\n0 0 1\n0 3 0\n", {
    weights: true,
  });
  expect([two.edges, two.warnings]).toEqual([["1-2:2", "2-3:4"], [expect.stringContaining("not symmetric")]]);
  const [text] = SYMMETRIC["a symmetric .mtx"];
  expect((await network(text, { weights: true, bothWays: "once" })).edges).toEqual(["1-2:2", "2-3:0.5"]);
});
