import { expect, it } from "vitest";
import { workspace } from "../support/cli";
import { asText, cliqueEdges } from "../support/graphs";

const files = {
  "e.tsv": asText([...cliqueEdges(0, 4), [3, 4], [4, 5]]),
  "c.tsv": asText([0, 1, 2, 3, 4, 5].map((node) => [node, +(node > 3)])),
};
const runIn = (space) => (line) => space.wellknit(line.split(" "));

it("leaves the user's files in a folder that is also the cache", async () => {
  const mine = ["work/notes.txt", "artifacts/a.txt", "tasks/todo.txt", "modules/m.mjs"];
  const space = workspace({ ...files, ...Object.fromEntries(mine.map((name) => [name, "mine"])) });
  for (const line of ["wcc -i e.tsv -e c.tsv --cache .", "cache prune --all --cache ."])
    expect((await runIn(space)(line)).exitCode).toBe(0);
  expect(mine.map(space.read)).toEqual(mine.map(() => "mine"));
});

it("keeps an earlier result that is the run's input, and says that it is still there", async () => {
  const space = workspace(files);
  const run = runIn(space);
  await run("wcc -i e.tsv -e c.tsv --out o --format csv");
  const before = space.read("o/final/clustering.csv");
  expect(await run("wcc -i e.tsv -e o/final/clustering.csv --out o -t 2")).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/still has results of an earlier run, in: final/),
  });
  expect(space.read("o/final/clustering.csv")).toBe(before);
});

it.each([
  ["cm -i e.tsv --set clustering=c.tsv -o c.tsv", /is an input/],
  ["cm -i e.tsv --partition normal", /add --executor slurm/],
  ["cm -i e.tsv --executor slurm --time 120", /--time must be like/],
  ["cache prune --older-than 30", /--older-than must be like/],
  ["cm -i e.tsv -c ./s.mjs", /the parameter "size" is not declared rightly/],
])("refuses %s", async (line, message) => {
  const stage = 'export default { name: "s", params: { size: { type: "number", required: true } }, run() {} };';
  const { exitCode, stderr } = await runIn(workspace({ ...files, "s.mjs": stage }))(line);
  expect(stderr).toMatch(message);
  expect(exitCode).toBe(2);
});

it.each([
  ["run wcc --set network=e.tsv --set clustering=c.tsv --set k=2 --set threshold=1k", 4],
  ["cm -i e.tsv -e c.tsv -c nop --set minSize=3", 4],
  ["wcc -i e.tsv -e c.tsv -t log10(n-2)", 6],
])("keeps the right nodes in %s", async (line, count) => {
  const space = workspace(files);
  await runIn(space)(`${line} --out o`);
  expect(space.read("o/final/clustering.tsv").trim().split("\n")).toHaveLength(count);
});
