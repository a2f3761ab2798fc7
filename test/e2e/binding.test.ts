import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { execa } from "execa";
import { expect, it } from "vitest";
import { exampleNetwork, root, workspace } from "../support/cli";

const prebuilt = Number.parseInt(process.versions.node, 10) >= 22;
const NAME = prebuilt ? "better-sqlite3-13" : "better-sqlite3";
const FOLDER = `node_modules/${NAME}`;

/** A copy of wellknit with every package but SQLite's. */
function installation() {
  const space = workspace({ "node_modules/.keep": "" });
  for (const name of ["package.json", "dist", "pipelines"])
    cpSync(join(root, name), space.path(name), { recursive: true });
  for (const name of readdirSync(join(root, "node_modules")).filter((name) => !/^(\.|better-sqlite3)/.test(name)))
    symlinkSync(join(root, "node_modules", name), space.path(`node_modules/${name}`), "junction");
  const run = (...args) =>
    execa(process.execPath, ["dist/runner/cli/main.js", ...args, "cm", "--set", `network=${exampleNetwork}`], {
      cwd: space.folder,
      reject: false,
    });
  return { ...space, run };
}

it("a SQLite that is absent, unbuilt or unloadable gives its cause and the remedy, and no stack", async () => {
  const { run, path, write } = installation();
  const expectRefusal = async (cause, remedy) => {
    const { exitCode, stderr } = await run("run");
    expect(exitCode).toBe(1);
    expect(stderr.split("\n")).toEqual([expect.stringMatching(cause), expect.stringContaining(remedy)]);
    expect(stderr).toContain(`SQLite, which holds the cache, does not load on Node ${process.versions.node}`);
    expect(stderr.includes("Node 22 or later")).toBe(!prebuilt);
  };

  await expectRefusal(`the package ${NAME} is not installed`, "npm install --include=optional");
  expect((await run("validate")).exitCode).toBe(0);

  cpSync(dirname(createRequire(import.meta.url).resolve(`${NAME}/package.json`)), path(FOLDER), {
    recursive: true,
    filter: (source) => !["build", "prebuilds", "deps"].includes(basename(source)),
  });
  await expectRefusal("its binary has not been built", 'run "npm run build-release" in ');

  write(`${FOLDER}/build/Release/better_sqlite3.node`, "not a library");
  await expectRefusal(/better_sqlite3\.node/, join(FOLDER));
});
