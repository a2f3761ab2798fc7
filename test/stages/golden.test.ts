import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runPipeline } from "#dist/runner/run";
import { builtInStages } from "#dist/stages/registry";
import { root, workspace } from "../support/cli";

const goldenPath = join(root, "test/stages/fixtures/golden.json");

// A cached result is reused for as long as its stage's revision stays. So an output may change only with the revision,
// or with its inputs. After raising one, run this test with UPDATE_GOLDEN=1.
it("no stage's output changes unless its revision does", async () => {
  const { tasks } = await runPipeline(join(root, "test/stages/fixtures/every-stage.yaml"), { cwd: workspace().folder });
  expect(tasks.filter((task) => task.status === "failed")).toEqual([]);
  expect(new Set(tasks.map((task) => task.use))).toEqual(new Set(builtInStages.keys()));
  const digest = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
  const now = Object.fromEntries(
    tasks.map(({ id, key, outputs, summary }) => [
      id,
      { key: key.slice(0, 16), output: digest([Object.values(outputs).map(({ hash }) => hash), summary]) },
    ]),
  );
  const golden = JSON.parse(readFileSync(goldenPath, "utf8"));
  const stale = Object.keys(now).filter(
    (id) => golden[id]?.key === now[id].key && golden[id].output !== now[id].output,
  );
  expect(stale, "these stages' outputs changed: raise their revisions").toEqual([]);
  if (process.env.UPDATE_GOLDEN) writeFileSync(goldenPath, `${JSON.stringify(now, null, 2)}\n`);
  else expect(now, "keys changed: run with UPDATE_GOLDEN=1").toEqual(golden);
});
