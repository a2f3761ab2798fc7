import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(root, "dist/runner/cli/main.js");

/** Real networks and peers' outputs. Tests that need them are skipped where they are absent. */
export const dataFolder = resolve(root, process.env.WELLKNIT_DATA ?? "../shared/data");
export const hasData = existsSync(join(dataFolder, "index.tsv"));

/** A scratch folder holding the given files, removed when the test ends, with the real command line run inside it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "wellknit-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    path,
    read,
    write,
    json: (name) => JSON.parse(read(name)),
    exists: (name) => existsSync(path(name)),
    wellknit: (args, options = {}) =>
      execa(process.execPath, [bin, ...args], { cwd: folder, reject: false, ...options }),
  };
}
