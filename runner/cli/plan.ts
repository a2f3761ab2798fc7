import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadPlan, type PlanOptions } from "../plan/plan.js";
import type { Plan } from "../plan/types.js";
import { plural, say } from "./terminal.js";

type Options = Omit<PlanOptions, "moduleFolder">;

/** A plan that will not be run, and so leaves nothing in the cache. */
async function dryPlan(pipeline: string, options: Options): Promise<Plan> {
  let folder: string | undefined;
  try {
    return await loadPlan(pipeline, {
      ...options,
      moduleFolder: () => (folder ??= mkdtempSync(join(tmpdir(), "wellknit-"))),
    });
  } finally {
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
  }
}

export async function validateCommand(pipeline: string, options: Options): Promise<void> {
  const { tasks } = await dryPlan(pipeline, options);
  say(
    `${pipeline} is valid: ${plural(new Set(tasks.map((task) => task.stage)).size, "stage")}, ${plural(tasks.length, "task")}`,
  );
}
