import { execa } from "execa";
import { expect, it } from "vitest";
import { bin, workspace } from "../support/cli";
import { asText, cliqueEdges } from "../support/graphs";

it("prints the flag that reads a doubtful file, and then says how it was read, cached or not", async () => {
  const { wellknit, folder, json } = workspace({
    "e.tsv": asText(cliqueEdges(0, 7).map((edge, row) => [1000 + 20 * (row >> 1), ...edge, 2.5])),
  });
  const run = ["run", "cluster", "--set", "network=e.tsv", "--until", "graph", "--out", "o"];
  const refused = await wellknit(run);
  const [flag] = /--set \S+/.exec(refused.stderr);
  expect([refused.exitCode, flag]).toEqual([1, '--set "graph.columns=[2,3]"']);
  for (const status of ["ran", "cached"]) {
    const line = `"${process.execPath}" "${bin}" ${run.join(" ")} ${flag} --set weights=true`;
    const { stderr } = await execa(line, { shell: true, cwd: folder });
    expect(stderr.split("\n").slice(0, 2).join()).toMatch(
      /graph: read as edges;.* columns 2, 3;.* first edge "0" - "1", weight 2.5/,
    );
    expect(json("o/run.json").tasks).toMatchObject([{ status, summary: { nodes: 7, edges: 21, weights: "read" } }]);
  }
});
