import { cpSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { root, workspace } from "../support/cli";

/** A repository of the files as they are now, committed or not. */
async function snapshot() {
  const { folder, path } = workspace();
  const { stdout } = await execa("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
  });
  for (const name of stdout.split("\0").filter(Boolean)) cpSync(join(root, name), path(name));
  for (const args of [
    ["init"],
    ["add", "."],
    ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Snapshot"],
  ])
    await execa("git", args, { cwd: folder });
  return folder;
}

const sources = {
  "npm pack": async () => {
    const { folder, path } = workspace();
    const { stdout } = await execa("npm", ["pack", "--ignore-scripts", "--json", "--pack-destination", folder], {
      cwd: root,
    });
    return path(JSON.parse(stdout)[0].filename);
  },
  "a git URL": async () => `git+file://${await snapshot()}`,
};

// Each install needs the registry, and may compile SQLite, which is quick unoptimised.
describe.skipIf(!process.env.CI).each(Object.keys(sources))("installed in an empty folder from %s", (name) => {
  it("runs a preset, a TypeScript stage and the library", async () => {
    const { folder, path, json } = workspace({ "package.json": '{ "private": true }' });
    const run = (program, ...args) => execa(program, args, { cwd: folder, env: { CFLAGS: "-O0", CXXFLAGS: "-O0" } });
    await run("npm", "install", "--prefer-offline", await sources[name]());
    cpSync(path("node_modules/wellknit/examples"), path("examples"), { recursive: true });
    await run("npx", "--no", "wellknit", "run", "cm", "--set", "network=examples/network.tsv");
    expect(json("results/cm/stats/summary.json").wellConnectedShare).toBe(1);
    await run("npx", "--no", "wellknit", "run", "examples/custom/pipeline.yaml");
    expect(json("results/custom/final/summary.json").clusters).toBeGreaterThan(10);
    const script =
      'import { graphFromEdges, minCut } from "wellknit"; console.log(minCut(graphFromEdges([[1, 2], [2, 3], [3, 1]])).value + "");';
    expect((await run("node", "--input-type=module", "-e", script)).stdout).toBe("2");
  }, 600_000);
});
