/** Which files a run has in its output folder, and how they are made from the store. */
import { artifactText, csvLine, type TextFormat } from "../../graph/formats/write-text.js";
import type { PortType } from "../../stages/contract.js";
import { type RunRecord, succeeded, type TaskRecord } from "../record.js";
import type { Artifacts } from "../store/artifacts.js";
import { compareCases } from "./cases.js";
import type { OutputFolder } from "./folder.js";

interface Publishable {
  readonly folder: string;
  readonly case: Readonly<Record<string, unknown>>;
  readonly outputs: Readonly<Record<string, { type: PortType; saved: boolean }>>;
}

export function fileName(folder: string, output: string, type: PortType, format: TextFormat): string {
  return `${folder}/${output}.${type === "table" ? "csv" : format}`;
}

export function fileNames(tasks: readonly Publishable[], format: TextFormat): string[] {
  const own = tasks.flatMap(({ folder, outputs }) => [
    `${folder}/summary.json`,
    ...Object.entries(outputs).flatMap(([name, { type, saved }]) =>
      saved ? fileName(folder, name, type, format) : [],
    ),
  ]);
  return [...own, "run.json", ...(tasks.some((task) => Object.keys(task.case).length > 0) ? ["cases.csv"] : [])];
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export async function publishTask(
  out: OutputFolder,
  { folder, outputs, summary }: TaskRecord,
  artifacts: Artifacts,
  format: TextFormat,
): Promise<void> {
  for (const [output, info] of Object.entries(outputs)) {
    const name = fileName(folder, output, info.type, format);
    if (info.saved && !out.isCurrent(name, info.hash))
      await out.write(name, info.hash, artifactText(await artifacts.fileOf(info), info.type, format));
    for (const other of ["tsv", "csv"] as const) out.retire(fileName(folder, output, info.type, other), info.hash);
  }
  await out.writeText(`${folder}/summary.json`, json(summary));
}

export async function publishRun(out: OutputFolder, record: RunRecord): Promise<void> {
  const comparison = compareCases(record.tasks.filter(succeeded));
  if (comparison !== null)
    await out.writeText("cases.csv", [comparison.columns, ...comparison.rows].map(csvLine).join(""));
  await out.writeText("run.json", json(record));
}
