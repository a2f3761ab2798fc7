import { describe, expect, it } from "vitest";
import { clustering, network } from "../../support/reading";

describe("edge lists that could be misread", () => {
  it.each([
    ["node1,node2,start,end\n1,2,100,200\n2,3,150,300\n", ["1-2", "2-3"]],
    ["a b {'weight': 1, 'color': 'red'}\nb c {'weight': 2, 'color': 'red'}\n", ["a-b", "b-c"]],
    ["1,\t2\n2,\t3\n", ["1-2", "2-3"]],
    ["edge_id,user,friend\n101,1,2\n102,2,3\n105,1,3\n", ["1-2", "1-3", "2-3"]],
    [",Unnamed: 0,user,friend\n0,7,1,2\n1,9,2,3\n", ["1-2", "2-3"]],
    ["BRCA1\tBRCA2\t0.9\nTP53\tMDM2\t0.5\n", ["BRCA1-BRCA2", "MDM2-TP53"]],
    ["TP53\tMDM2\nBRCA1\tBRCA2\nEGFR\tGRB2\n", ["BRCA1-BRCA2", "EGFR-GRB2", "MDM2-TP53"]],
  ])("reads %j", async (content, edges) => {
    expect((await network(content)).edges).toEqual(edges);
  });

  it.each([
    ["from\tto\n2\t10\t11\n5\t11\t12\n9\t10\t12\n", {}, /:2: .*row names/],
    ["source,target\n#ai,bob\nalice,bob\nbob,carol\n", {}, /:2: .*may be a comment/],
    ["ann bob\n#ai bob ann\n", { format: "adjacency" }, /:2: .*may be a comment/],
    ["player,opponent,score1,score2\na,b,1,2\nb,c,3,0\n", {}, /`columns: \[player, opponent\]`/],
    ["0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", {}, /`format: matrix` and `header: true`/],
    [",E1,E2,E3\nAnn,1,0,1\nBob,0,1,1\nCy,1,1,0\nDi,0,1,0\n", {}, /matrix/],
    [`${[1, 3, 5, 7].map((id) => `${1e12 + id},${1e12 + id + 1}\n`).join("")}${1e12},NA\n`, {}, /:5: .*missing value/],
  ])("refuses %j", async (content, options, message) => {
    await expect(network(content, options)).rejects.toThrow(message);
  });

  it.each([
    ["BRCA1\tBRCA2\nTP53\tMDM2\nEGFR\tGRB2\n", /header: false/],
    ['graph [ node [ id 0 label "1" ] node [ id 1 label "0" ] edge [ source 0 target 1 ] ]', /labels: true/],
  ])("warns of %j", async (content, message) => {
    expect((await network(content)).warnings.join()).toMatch(message);
  });
});

it.each([
  [",0\nann,1\nbob,1\ncy,2\n", "ann,bob\nbob,cy\n", ["ann:1", "bob:1"]],
  ["id,label,group\n1,Ann,1\n2,Bob,1\n", "1,2\n", ["1:1", "2:1"]],
  ["symbol,degree,community\nann,5,1\nbob,7,1\n", "ann,bob\n", ["ann:1", "bob:1"]],
  ["Jo Sun,\nAnn Lee,\nBo Wu,1\nCy Ng,1\n", "Jo Sun,Ann Lee\nBo Wu,Cy Ng\n", ["Bo Wu:1", "Cy Ng:1"]],
])("reads the clustering %j", async (content, edges, pairs) => {
  const { graph } = await network(edges);
  expect((await clustering(content, graph.labels)).pairs).toEqual(pairs);
});
