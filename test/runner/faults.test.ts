import { expect, it } from "vitest";
import { CLUSTERS, GRAPH, planOf } from "../support/plan";

it.each(
  [
    ["", "p.yaml:1:1: expected a pipeline"],
    [`sede: 1\n${GRAPH}`, 'p.yaml:1:1: a pipeline has no key "sede". Did you mean "seed"?'],
    [
      `${GRAPH}  a: { use: liden }`,
      'p.yaml:3:13: there is no stage or installed package named "liden". Did you mean "leiden"?',
    ],
    [`${GRAPH}  a: { in: { graph: graph } }`, 'p.yaml:3:3: stage "a" needs "use"'],
    [`${GRAPH}  a: leiden`, 'p.yaml:3:6: stage "a" must be a map; found "leiden"'],
    [
      `${CLUSTERS}  a: { use: cc, in: { clustering: clustres } }`,
      'p.yaml:4:35: stage "a" reads "clustres", which does not exist. Did you mean "clusters"?',
    ],
    [
      `${CLUSTERS}  a: { use: cc, in: { clustering: graph } }`,
      'p.yaml:4:35: the input "clustering" takes a clustering, but "graph" gives a graph',
    ],
    [
      `${CLUSTERS}  a: { use: cc, in: { clustring: clusters } }`,
      'p.yaml:4:23: stage "a" has no input "clustring". Did you mean "clustering"?',
    ],
    [`${CLUSTERS}  a: { use: cc, in: { clustering: clusters.x } }`, 'stage "clusters" has no output "x"'],
    [`${CLUSTERS}  a: { use: cc }`, 'p.yaml:4:13: stage "a" needs the input "clustering"'],
    [
      `${GRAPH}  a: { use: cc, in: { clustering: b } }\n  b: { use: cc, in: { clustering: a } }`,
      "p.yaml:4:35: the stages form a cycle, each reading the next: a -> b -> a",
    ],
    [
      CLUSTERS.replace("resolution", "resolutoin"),
      'p.yaml:3:58: stage "clusters" (leiden) has no key "resolutoin". Did you mean "resolution"?',
    ],
    [CLUSTERS.replace("0.1", "-1"), 'p.yaml:3:70: "resolution" must be at least 0; found -1'],
    [CLUSTERS.replace("0.1", ".nan"), '"resolution" must be a number'],
    [CLUSTERS.replace("0.1", "[1, 2]"), "put the list under matrix"],
    [CLUSTERS.replace("resolution: 0.1", "objective: modularty"), 'cannot be "modularty". Did you mean "modularity"?'],
    [CLUSTERS.replace("resolution: 0.1", ""), "the cpm objective needs a resolution"],
    [CLUSTERS.replace("0.1", "0.1, seed: 3"), '"seed" goes beside "use"'],
    [CLUSTERS.replace("0.1", '"${resolution}"'), 'there is no parameter "resolution" under params'],
    [CLUSTERS.replace("0.1", "${resolution}"), "a parameter needs quotes"],
    [CLUSTERS.replace("0.1", "0,1"), 'p.yaml:3:70: "0,1" has a decimal comma. Write 0.1'],
    [CLUSTERS.replace("with: { resolution: 0.1 }", "matrix: { resolution: [0,1, 0,01] }"), "decimal comma"],
    [
      `${GRAPH}  a:\n    use: leiden\n    in: { graph: graph }\n    with:\n      resolution: 0,01`,
      "That is a decimal comma: write 0.01",
    ],
    [
      `${CLUSTERS}  a: { use: wcc, in: { clustering: clusters }, with: { threshold: log(n) } }`,
      'p.yaml:4:67: stage "a": the threshold',
    ],
    [
      `${CLUSTERS}  a: { use: cm, in: { clustering: clusters }, with: { clusterer: { use: filter } } }`,
      '"filter" is not a clustering method',
    ],
    [
      `${GRAPH}  a: { use: import, in: { graph: graph }, with: { file: edges.tsv } }\n  b: { use: cm, in: { clustering: a } }`,
      'stage "b" needs a "clusterer"',
    ],
    [`${CLUSTERS}  a: { use: cc, in: { clustering: clusters }, timeout: soon }`, '"timeout" must be like 90s'],
    [GRAPH.replace("edges", "egdes"), /p.yaml:2:38: the file "egdes.tsv" does not exist.*Did you mean "edges.tsv"\?/],
    [GRAPH.replace("graph", "../up"), '"../up" cannot name a stage'],
    [`params: { network: null }\n${GRAPH}`, 'p.yaml:1:11: the parameter "network" must be set: add --set network=...'],
    ["stages:\n\tgraph: {}\n", "p.yaml:2:1: this line is indented with a tab"],
    [`${GRAPH}  graph: {}\n`, 'p.yaml:3:3: duplicate key "graph": it is already on line 2'],
    [
      `a: &a [x, x]\n${[..."bcdefghijklmnopqrstuvwxyz"].map((name, i) => `${name}: &${name} [${`*${"abcdefghijklmnopqrstuvwxy"[i]}, `.repeat(9)}]`).join("\n")}`,
      "over the limit of 200000 values",
    ],
    ["a: &a [*a]", "over the limit of 64 levels"],
    [`${GRAPH}#${" ".repeat(2 ** 20)}`, "over the limit of 1 MiB"],
  ].map(([text, message]) => [message, text]),
)("says %s", async (message, text) => {
  await expect(planOf(text)).rejects.toThrow(message);
});

it("reports every fault at once, in order, and no echo of one", async () => {
  const text = `${CLUSTERS.replace("edges", "nope").replace("0.1", "x")}  a: { use: filter, in: { clustering: b }, save: 3 }\n  c: { use: cm, in: { clustering: a }, with: { minsize: 2 } }\n`;
  const { message } = await planOf(text, { set: { nonsense: "1" } }).catch((error) => error);
  expect(message.split("\n").map((line) => line.split(": ")[0])).toEqual([
    "--set nonsense",
    "p.yaml:2:38",
    "p.yaml:3:70",
    "p.yaml:4:50",
    "p.yaml:4:39",
    "p.yaml:5:48",
  ]);
});

it("reads a pipeline saved on Windows", async () => {
  const text = `\ufeff${CLUSTERS.replaceAll("\n", "\r\n")}`;
  for (const encoding of ["utf8", "utf16le"]) expect((await planOf(Buffer.from(text, encoding))).tasks.length).toBe(2);
});

it.each(["[", "{a: ", "- ", "? "])("refuses 200 KB of nested %j where it passes the limit", async (opening) => {
  const text = `stages:\n  ${opening.repeat(200_000 / opening.length)}`;
  await expect(planOf(text)).rejects.toThrow(
    /^p.yaml:2:\d{2,3}: the spec is nested deeper than the limit of 64 levels/,
  );
});
