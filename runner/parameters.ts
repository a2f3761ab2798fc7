/** The parameters that a run's results were made with, defaults included, as the terminal and the report list them. */
import type { TaskRecord } from "./record.js";

export interface MadeWith {
  readonly stage: string;
  /** The stage that it ran, with its parameters: `leiden: objective cpm, resolution 0.01`. */
  readonly text: string;
}

type Values = Readonly<Record<string, unknown>>;

/** What a reader left to detection is no choice of the user's, and the stage's summary has what it found. */
function listValues(values: Values): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined && value !== "auto")
    .map(([name, value]) => `${name} ${showValue(value)}`)
    .join(", ");
}

function showValue(value: unknown): string {
  if (value === null) return "none";
  if (typeof value !== "object") return String(value);
  const { stage, params } = value as { stage?: string; params?: Values };
  return typeof stage === "string" && params !== undefined ? `${stage} (${listValues(params)})` : JSON.stringify(value);
}

/** One entry for each different way in which a stage was run. A seed is listed where a stage has only one. */
export function madeWith(tasks: readonly TaskRecord[]): MadeWith[] {
  const seeds = new Map<string, Set<number | null>>();
  for (const { stage, seed } of tasks) if (seed !== null) seeds.set(stage, (seeds.get(stage) ?? new Set()).add(seed));
  const entries = new Map<string, MadeWith>();
  for (const { stage, use, params, seed, shard } of tasks) {
    const values = listValues({ ...params, seed: seed !== null && seeds.get(stage)?.size === 1 ? seed : undefined });
    if (values !== "" && shard === undefined)
      entries.set(`${stage} ${use} ${values}`, { stage, text: `${use}: ${values}` });
  }
  return [...entries.values()];
}
