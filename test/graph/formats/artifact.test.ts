import { createHash } from "node:crypto";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readArtifact, writeArtifact } from "#dist/graph/formats/artifact";
import { artifactText } from "#dist/graph/formats/write-text";
import { workspace } from "../../support/cli";
import { clustering, network, textOf } from "../../support/reading";

const table = {
  columns: [
    { name: "name", type: "text", values: ["=1+1", 'a,"b"', "-x", "@y", "+z", "-3"] },
    { name: "value", type: "number", values: Float64Array.of(-1.5, Number.NaN, 0, 1e21, 2, 3) },
  ],
  total: { name: "Overall" },
};

it("gives back what it was given, under the hash of its file", async () => {
  const { graph } = await network("a b 2\nb c 0.5\n", { weights: true });
  const values = { graph, clustering: (await clustering("a x\nb x\n", graph.labels)).clustering, table };
  for (const [type, value] of Object.entries(values)) {
    const path = workspace().path("artifact");
    const { hash } = writeArtifact(path, type, value);
    expect(readArtifact(path, type)).toEqual(value);
    expect(hash).toBe(createHash("sha256").update(readFileSync(path)).digest("hex"));
  }
});

it("refuses another type, a newer version and a short file", () => {
  const path = workspace().path("artifact");
  writeArtifact(path, "table", table);
  expect(() => readArtifact(path, "graph")).toThrow("holds a table; expected a graph");
  const bytes = readFileSync(path);
  truncateSync(path, bytes.length - 1);
  expect(() => readArtifact(path, "table")).toThrow(`expected ${bytes.length}`);
  bytes[4] = 9;
  writeFileSync(path, bytes);
  expect(() => readArtifact(path, "table")).toThrow("format version 9");
});

it("writes tables in which text stays text for a spreadsheet", () => {
  const path = workspace().path("artifact");
  writeArtifact(path, "table", table);
  expect(textOf(artifactText(path, "table", "csv"))).toBe(
    `name,value\n'=1+1,-1.5\n"a,""b""",\n'-x,0\n'@y,1e+21\n'+z,2\n-3,3\nOverall,\n`,
  );
});

it("writes a graph from its file, in both formats", async () => {
  const path = workspace().path("artifact");
  writeArtifact(path, "graph", (await network("3 1\n-2 1000000000000\n")).graph);
  expect(textOf(artifactText(path, "graph", "tsv"))).toBe("-2\t1000000000000\n1\t3\n");
  expect(textOf(artifactText(path, "graph", "csv"))).toBe("source,target\n-2,1000000000000\n1,3\n");
});
