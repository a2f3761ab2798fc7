import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { runPipeline } from "#dist/runner/run";
import { dataFolder, workspace } from "./cli";

export const data = (name) => join(dataFolder, name);
export const hepph = data("networks/cit-HepPh.txt.gz");
export const csvRows = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
export const expectWithin = (value, expected, tolerance) =>
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(tolerance);

/** Runs a preset, or a pipeline given as its stages, and gives each task's summary by its id. */
export async function run(pipeline, set = {}) {
  const space = workspace(typeof pipeline === "string" ? {} : { "p.yaml": JSON.stringify({ stages: pipeline }) });
  const { tasks } = await runPipeline(typeof pipeline === "string" ? pipeline : "p.yaml", {
    cwd: space.folder,
    set,
    out: "out",
  });
  expect(tasks.filter((task) => task.status === "failed")).toEqual([]);
  return { ...space, summaries: Object.fromEntries(tasks.map((task) => [task.id, task.summary])) };
}
