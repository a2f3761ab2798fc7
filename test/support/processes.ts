import { readdirSync, readFileSync } from "node:fs";
import { vi } from "vitest";

/** The live processes whose command line holds this text. */
export function processesWith(text) {
  return readdirSync("/proc")
    .filter((pid) => {
      try {
        return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(text);
      } catch {
        return false;
      }
    })
    .map(Number);
}

export const until = (condition, timeout = 60_000) => vi.waitUntil(condition, { timeout, interval: 10 });

/** A stage whose parameters say what it does: it counts its starts in a file, then fails, spins or waits as told. */
export const PUPPET = `
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { defineStage, tableFromRows } from "wellknit";
export default defineStage({
  name: "puppet",
  inputs: { after: { type: "table", optional: true } },
  outputs: { table: "table" },
  params: { id: { type: "string" }, failures: { type: "integer", default: 0 }, spinUntil: { type: "string", optional: true } },
  run({ params, checkpoint, log }) {
    const resumed = checkpoint.load("begun") ?? false;
    checkpoint.save("begun", true);
    appendFileSync("starts", params.id + "\\n");
    log("hello from " + params.id);
    if (readFileSync("starts", "utf8").split("\\n").filter((id) => id === params.id).length <= params.failures) throw new Error("as told");
    while (params.spinUntil !== undefined && !existsSync(params.spinUntil));
    return { table: tableFromRows([{ id: params.id }]), summary: { resumed } };
  },
});`;

/** The files of a pipeline of puppets. Each stage's own name is its `id`. */
export function puppets(stages) {
  const entries = Object.entries(stages).map(([id, stage]) => [
    id,
    { use: "./puppet.ts", ...stage, with: { id, ...stage.with } },
  ]);
  return { "puppet.ts": PUPPET, "p.yaml": JSON.stringify({ stages: Object.fromEntries(entries) }), starts: "" };
}
