/** A plan is what a spec comes to once every parameter, case and default is resolved. It has no faults. */
import type { AnyStage, PortType } from "../../stages/contract.js";

/** An output of another task. */
export interface Source {
  readonly task: string;
  readonly output: string;
}

/** How a task is run. None of this enters its key. */
export interface TaskSettings {
  readonly retries: number;
  readonly timeoutSeconds?: number;
  readonly cores?: number;
  readonly memoryBytes?: number;
}

export interface TaskOutput {
  readonly type: PortType;
  /** Whether it is written to the output folder. Everything is kept in the store. */
  readonly saved: boolean;
}

/** One stage of the spec with one case of its matrices. */
export interface Task {
  /** The stage's name, followed by its case if it has one: `final`, `final[resolution=0.01]`. */
  readonly id: string;
  readonly stage: string;
  /** The matrix values that set this task apart, its ancestors' first. */
  readonly case: Readonly<Record<string, unknown>>;
  /** Where its files go, relative to the output folder, with `/` between names: `final/resolution=0.01`. */
  readonly folder: string;
  /** What `loadStage` finds `definition` by, in any process. */
  readonly use: string;
  readonly definition: AnyStage;
  /** As `run` gets them, with defaults filled in. Plain JSON: a file is an `InputFile`, a clusterer a `Clusterer`. */
  readonly params: Readonly<Record<string, unknown>>;
  /** Null for a stage that draws no random numbers. */
  readonly seed: number | null;
  /** Every wired or inferred port. A list port has a list. */
  readonly inputs: Readonly<Record<string, Source | readonly Source[]>>;
  readonly outputs: Readonly<Record<string, TaskOutput>>;
  readonly settings: TaskSettings;
}

export interface Plan {
  readonly name: string;
  /** The pipeline's file, or the preset's name, as the user gave it. */
  readonly source: string;
  /** The spec with its parameters substituted, as plain JSON, for the record. */
  readonly resolvedSpec: unknown;
  /** Every task comes after those it reads. */
  readonly tasks: readonly Task[];
}
