/** Slurm's commands, run with no shell. None of this needs sacct, which many sites lack. */
import { execa } from "execa";
import { parseDuration } from "../../spec/units.js";

const ANSWER_MILLISECONDS = 120_000;
/** A controller that is down or busy, or a limit that passes as other jobs end. */
const PASSING =
  /unable to contact|timed out|connection (refused|reset|failure)|temporarily|zero bytes|standby|MaxSubmit|communication/i;

export type Answer = { ok: true; text: string } | { ok: false; passing: boolean; text: string };

export async function slurm(
  program: string,
  args: string[],
  { timeout = ANSWER_MILLISECONDS, signal }: { timeout?: number; signal?: AbortSignal } = {},
): Promise<Answer> {
  // A user's defaults for these three could hide our jobs, or make scancel ask or spare them.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL|SINFO)_/.test(name)),
  );
  const result = await execa(program, args, {
    env,
    extendEnv: false,
    timeout,
    cancelSignal: signal,
    reject: false,
    stdin: "ignore",
    detached: true,
  });
  if (!result.failed) return { ok: true, text: result.stdout };
  const text =
    result.code === "ENOENT"
      ? `${program} is not on the PATH. Run this on a cluster's login node`
      : result.stderr.trim().replace(/\s*\n\s*/g, "; ") || String(result.shortMessage);
  return { ok: false, passing: result.timedOut || result.isCanceled || PASSING.test(text), text };
}

export interface JobState {
  /** As squeue spells it, or GONE for a job that the controller has forgotten. */
  readonly state: string;
  readonly reason: string;
}

/** The states of jobs and array elements by their ids, in one call. Undefined if the controller did not answer. */
export async function queryJobs(selection: string, signal?: AbortSignal): Promise<Map<string, JobState> | undefined> {
  const answer = await slurm(
    "squeue",
    ["--noheader", "--array", "--all", "--states=all", selection, "--format=%i|%T|%r"],
    { signal },
  );
  if (!answer.ok) return /Invalid job id/.test(answer.text) ? new Map() : undefined;
  const rows = answer.text
    .split("\n")
    .filter(Boolean)
    .map((line) => line.trim().split("|"));
  return new Map(rows.map(([id, state, reason]) => [id, { state, reason }]));
}

/** The most that one job can have. */
export interface Limits {
  readonly cores: number;
  readonly megabytes: number;
  readonly minutes: number;
}

/** Of a partition, or of the default one. What cannot be learnt is taken as unlimited. */
export async function queryLimits(partition: string | undefined, signal: AbortSignal): Promise<Limits> {
  const answer = await slurm("sinfo", ["--noheader", "--exact", "--all", "--format=%P|%c|%m|%l"], { signal });
  const rows = (answer.ok ? answer.text.split("\n") : []).map((line) => line.trim().split("|"));
  const own = rows.filter(([name]) =>
    partition === undefined ? name.endsWith("*") : partition.split(",").includes(name.replace(/\*$/, "")),
  );
  const most = (values: (number | undefined)[]): number =>
    Math.max(0, ...values.map((value) => value ?? Number.POSITIVE_INFINITY)) || Number.POSITIVE_INFINITY;
  return {
    cores: most(own.map((row) => Number.parseInt(row[1], 10))),
    megabytes: most(own.map((row) => Number.parseInt(row[2], 10))),
    minutes:
      most(own.map((row) => parseDuration(/^\d+:\d+$/.test(row[3]) ? `0:${row[3].padStart(5, "0")}` : row[3]))) / 60,
  };
}

/** The most elements that a job array may have: 0 where arrays are switched off. */
export async function queryArraySize(signal: AbortSignal): Promise<number> {
  const { text } = await slurm("scontrol", ["show", "config"], { signal });
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].flatMap(
    (pattern) => pattern.exec(text)?.[1] ?? [],
  );
  return limits.length === 0 ? 0 : Math.min(...limits.map(Number));
}
