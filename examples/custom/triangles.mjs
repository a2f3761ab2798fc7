// A program that knows nothing of wellknit: node triangles.mjs EDGES.tsv CLUSTERING.tsv
// Nodes are in one cluster if a chain of triangles joins them.
import { readFileSync, writeFileSync } from "node:fs";

const [input, output] = process.argv.slice(2);
const edges = readFileSync(input, "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));
const neighbours = new Map(edges.flat().map((node) => [node, new Set()]));
for (const [a, b] of edges) {
  neighbours.get(a).add(b);
  neighbours.get(b).add(a);
}

const clusterOf = new Map();
for (const root of neighbours.keys()) {
  if (clusterOf.has(root)) continue;
  clusterOf.set(root, clusterOf.size);
  for (const stack = [root]; stack.length > 0; ) {
    const around = neighbours.get(stack.pop());
    for (const next of around) {
      if (clusterOf.has(next) || ![...neighbours.get(next)].some((third) => around.has(third))) continue;
      clusterOf.set(next, clusterOf.get(root));
      stack.push(next);
    }
  }
}
writeFileSync(output, [...clusterOf].map((pair) => `${pair.join("\t")}\n`).join(""));
