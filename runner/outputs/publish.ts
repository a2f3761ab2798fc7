/** Which files a run has in its output folder, and how they are made from the store. */

import { createHash } from "node:crypto";
import type { ArtifactType } from "../../graph/formats/artifact.js";
import { artifactText, csvLine, type TextFormat } from "../../graph/formats/write-text.js";
import { type RunRecord, succeeded, type TaskRecord } from "../record.js";
import type { Artifacts } from "../store/artifacts.js";
import { compareCases } from "./cases.js";
import type { OutputFolder } from "./folder.js";

interface Publishable {
  readonly folder: string;
  readonly case: Readonly<Record<string, unknown>>;
  readonly outputs: Readonly<Record<string, { type: ArtifactType; saved: boolean }>>;
}

export function fileName(folder: string, output: string, type: ArtifactType, format: TextFormat): string {
  return `${folder}/${output}.${type === "table" ? "csv" : format}`;
}

export function fileNames(tasks: readonly Publishable[], format: TextFormat): string[] {
  const own = tasks.flatMap(({ folder, outputs }) => [
    `${folder}/summary.json`,
    ...Object.entries(outputs).flatMap(([name, { type, saved }]) =>
      saved ? fileName(folder, name, type, format) : [],
    ),
  ]);
  return [
    ...own,
    "run.json",
    "report.html",
    ...(tasks.some((task) => Object.keys(task.case).length > 0) ? ["cases.csv"] : []),
  ];
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export async function publishTask(
  out: OutputFolder,
  { folder, outputs, summary, shard }: TaskRecord,
  artifacts: Artifacts,
  format: TextFormat,
): Promise<void> {
  if (shard !== undefined) return;
  for (const [output, info] of Object.entries(outputs)) {
    const name = fileName(folder, output, info.type, format);
    if (info.saved && !out.isCurrent(name, info.hash))
      await out.write(name, info.hash, artifactText(await artifacts.fileOf(info), info.type, format));
    for (const other of ["tsv", "csv"] as const) out.retire(fileName(folder, output, info.type, other), info.hash);
  }
  await out.writeText(`${folder}/summary.json`, json(summary));
}

export const loadReport = (): Promise<typeof import("../report/page.js")> => import("../report/page.js");

export async function publishRun(out: OutputFolder, record: RunRecord, artifacts: Artifacts): Promise<void> {
  const comparison = compareCases(record.tasks.filter(succeeded));
  if (comparison !== null)
    await out.writeText("cases.csv", [comparison.columns, ...comparison.rows].map(csvLine).join(""));
  await out.writeText("run.json", json(record));
  // A run that did no work has nothing new to tell, and keeps the report of the run that did.
  const results = record.tasks.map((task) => [task.id, task.key, task.outputs, succeeded(task)]);
  const source = createHash("sha1")
    .update(JSON.stringify([record.versions, record.spec, results]))
    .digest("hex");
  if (record.tasks.every(({ status }) => status === "cached") && out.isCurrent("report.html", source)) return;
  await out.write("report.html", source, [Buffer.from(await (await loadReport()).renderReport(record, artifacts))]);
}
