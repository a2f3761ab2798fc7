import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Real networks and peers' outputs. Tests that need them are skipped where they are absent. */
export const dataFolder = resolve(root, process.env.WELLKNIT_DATA ?? "../shared/data");
const index = join(dataFolder, "index.tsv");
export const hasData = existsSync(index);

/** Vitest calls this after it has printed its totals. */
export function teardown() {
  if (hasData) return;
  console.warn(`Reference data is missing: there is no ${index}.
The tests on real networks and peers' outputs (test/reference) did not run. WELLKNIT_DATA names their folder.`);
}
