import { expect, it } from "vitest";
import { Random } from "#dist/graph/core/random";
import { resultsIn, withStatus, workspace } from "../support/cli";
import { asText, lumpyEdges } from "../support/graphs";
import { CLUSTERS, planOf } from "../support/plan";

const random = new Random(2);
const { edges } = lumpyEdges(random, 1500);
const files = {
  "e.tsv": asText(edges.map((edge) => [...edge, 1 + random.below(3)])),
  "part.tsv": asText(edges.slice(2000)),
};

function pipeline(shards) {
  const of = (use, more = {}) => ({ use, in: { clustering: "clusters", ...more }, shards });
  const stages = {
    graph: { use: "clean", with: { file: "e.tsv", weights: true } },
    part: { use: "clean", with: { file: "part.tsv" } },
    clusters: { use: "leiden-mod", in: { graph: "graph" } },
    cm: of("cm"),
    stats: of("stats"),
    elsewhere: of("wcc", { graph: "part" }),
  };
  return JSON.stringify({ stages });
}

it("shards give the bytes of a whole run, are balanced, and are cached one by one", async () => {
  const { wellknit, json, path } = workspace({ ...files, "whole.yaml": pipeline(1), "three.yaml": pipeline(3) });
  await wellknit(["run", "whole.yaml"]);
  await wellknit(["run", "three.yaml"]);
  expect(resultsIn(path("results/three"))).toEqual(resultsIn(path("results/whole")));
  const sizes = json("results/three/run.json")
    .tasks.filter((task) => task.stage === "cm" && task.shard)
    .map((task) => task.summary.shardEdges);
  expect([sizes.length, Math.max(...sizes) / Math.min(...sizes) < 1.1]).toEqual([3, true]);
  await wellknit(["run", "three.yaml", "--force", "cm#2"]);
  expect(withStatus(json("results/three/run.json"), "ran")).toEqual(["cm#2"]);
});

it("a shard may be empty", async () => {
  const { wellknit, json } = workspace({ "e.tsv": "1 2\n2 3\n3 1\n" });
  await wellknit(["run", "stats", "--set", "network=e.tsv", "--set", "shards=2"]);
  expect(json("results/stats/final/summary.json")).toMatchObject({ clusters: 1, wellConnected: 1 });
});

it("a stage that needs the whole graph refuses shards", async () => {
  await expect(planOf(CLUSTERS.replace("use: leiden", "shards: 2, use: leiden"))).rejects.toThrow("cannot have shards");
});
