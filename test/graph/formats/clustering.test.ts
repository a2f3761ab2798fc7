import { expect, it } from "vitest";
import { countingLabels } from "#dist/graph/core/labels";
import { clustering } from "../../support/reading";

const labels = countingLabels(8);

it.each(
  Object.entries({
    plain: "0\t5\n1\t5\n2\t7\n3\t7\n",
    "a header": "node_id,cluster_id\n3,7\n2,7\n1,5\n0,5\n",
    "named columns": "Community;size;Node\n5;2;0\n5;2;1\n7;2;2\n7;2;3\n",
    "pandas' floats": ",node,cluster\n0,0,5.0\n1,1,5.0\n2,2,7.0\n3,3,7.0\n4,4,\n5,5,\n",
    "missing values": "0 5\n1 5\n2 7\n3 7\n4 NA\n5 NA\n6 -1\n7 -1\n",
    "clusters first": "5 0\n5 1\n7 2\n7 3\n",
    "full-width digits": "0 \uff15\n1 5\n2 7\n3 7\n",
    singletons: "0 5\n1 5\n2 7\n3 7\n4 9\n",
    "a repeated row": "0 5\n1 5\n2 7\n3 7\n0 5\n",
  }),
)("reads %s", async (_, content) => {
  expect((await clustering(content, labels)).pairs).toEqual(["0:5", "1:5", "2:7", "3:7"]);
});

it("keeps names of any kind", async () => {
  expect((await clustering("0,big one\n1,big one\n2,007\n3,007\n", labels)).pairs).toEqual([
    "0:big one",
    "1:big one",
    "2:007",
    "3:007",
  ]);
});

it.each([
  ["", "clusters.txt: the file is empty"],
  ["0 a\n1 a\n2\n", "clusters.txt:3: expected a node and its cluster"],
  ["0 a\n1 a\n0 b\n", 'clusters.txt:3: node "0" is in two clusters: "b" here, and "a" on line 1'],
  ["100 a\n101 a\n0 b\n", /clusters.txt:1: 2 of its 3 nodes are not in the network.*another network/],
])("refuses %j", async (content, message) => {
  await expect(clustering(content, labels)).rejects.toThrow(message);
});

it("counts a few unknown nodes in a warning, and says if the ids seem shifted", async () => {
  const content = [1, 2, 3, 4, 5, 6, 7, 8].map((node) => `${node} a\n`).join("");
  const { warnings, summary } = await clustering(content, labels, { shift: 0 });
  await expect(clustering(content, labels)).rejects.toThrow(/off by one.*`shift: -1`/);
  expect(warnings).toEqual([
    expect.stringMatching(/clusters.txt:8: 1 of its 8 nodes is not in the network.*off by one/),
  ]);
  expect(summary.unknownNodes).toBe(1);
  await expect(clustering(content, labels, { unknownNodes: "error", shift: 0 })).rejects.toThrow("clusters.txt:8:");
  expect((await clustering(content, labels, { unknownNodes: "ignore" })).warnings).toEqual([]);
});

it.each([
  ["first", "0:b"],
  ["last", "0:c"],
  ["largest", "0:a"],
  ["smallest", "0:b"],
  ["drop", "1:a"],
])("settles overlaps by %s", async (overlaps, first) => {
  const content = "0 b\n0 a\n0 c\n1 a\n2 a\n3 a\n4 b\n5 c\n6 c\n";
  expect((await clustering(content, labels, { overlaps })).pairs[0]).toBe(first);
});
