/** Slurm's commands, run with no shell. None of this needs sacct, which many sites lack. */
import { execa } from "execa";
import type { Ticket } from "./ticket.js";

const ANSWER_MILLISECONDS = 120_000;
const CANCEL_MILLISECONDS = 10_000;
/** The limits on submitted jobs of a user, an account or a QOS, which pass as other jobs end. */
export const SUBMIT_LIMIT = /(Max|Grp)Submit/i;
/** A controller that is down or busy. */
const PASSING =
  /unable to contact|timed out|connection (refused|reset|failure)|temporarily|zero bytes|standby|communication/i;

export type Answer = { ok: true; text: string } | { ok: false; passing: boolean; text: string };

export async function slurm(
  program: string,
  args: string[],
  { timeout = ANSWER_MILLISECONDS, signal }: { timeout?: number; signal?: AbortSignal } = {},
): Promise<Answer> {
  // A user's defaults for these three could hide our jobs, or make scancel ask or spare them.
  // They are always told their cluster, and sbatch hands its environment on to the job.
  const unwanted = program === "sbatch" ? /^(SQUEUE|SCANCEL|SINFO)_/ : /^(SQUEUE|SCANCEL|SINFO)_|^SLURM_CLUSTERS$/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !unwanted.test(name)));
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
  return {
    ok: false,
    passing: result.timedOut || result.isCanceled || PASSING.test(text) || SUBMIT_LIMIT.test(text),
    text,
  };
}

/** The flag that sends a command to other clusters than this machine's own. */
export const onClusters = (clusters: string | undefined): string[] => (clusters ? [`--clusters=${clusters}`] : []);

/** A job is named as `sbatch --parsable` names it: `12`, `12_3` in an array, and `12;east` on another cluster. */
export const joinJobId = (id: string, cluster: string | undefined): string => (cluster ? `${id};${cluster}` : id);

export function splitJobId(jobId: string): { id: string; cluster: string } {
  const [id, cluster = ""] = jobId.split(";");
  return { id, cluster };
}

/** Slurm's own ids by their cluster, which is empty for this machine's. */
export function byCluster(jobIds: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { id, cluster } of jobIds.map(splitJobId)) groups.set(cluster, [...(groups.get(cluster) ?? []), id]);
  return groups;
}

/** What squeue or sinfo printed, less its headings. Only with those do they say which cluster the rows are of. */
export function rowsOf(text: string, clusters: string | undefined): { cluster: string; cells: string[] }[] {
  let cluster = clusters ?? "";
  return text.split("\n").flatMap((line) => {
    if (clusters) cluster = /^CLUSTER: (\S+)/.exec(line)?.[1] ?? cluster;
    return line.includes("|") && !/^(JOBID|PARTITION)\|/.test(line) ? { cluster, cells: line.trim().split("|") } : [];
  });
}

export interface JobState {
  /** As squeue spells it, or GONE for a job that the controller has forgotten. */
  readonly state: string;
  readonly reason: string;
  /** Several, with commas, while it waits for the first of them that has room. */
  readonly partition?: string;
}

/** The states of jobs and array elements by their ids, in one call. Undefined if a controller did not answer. */
export async function queryJobs(
  selection: string,
  clusters: string | undefined,
  signal?: AbortSignal,
): Promise<Map<string, JobState> | undefined> {
  const answer = await slurm(
    "squeue",
    [...onClusters(clusters), "--array", "--all", "--states=all", selection, "--format=%i|%T|%P|%r"],
    { signal },
  );
  if (!answer.ok) return /Invalid job id/.test(answer.text) ? new Map() : undefined;
  return new Map(
    rowsOf(answer.text, clusters).map(({ cluster, cells: [id, state, partition, reason] }) => [
      joinJobId(id, cluster),
      { state, partition, reason },
    ]),
  );
}

/** Cancels jobs by their ids, or by their name where no id is known yet. False if some may go on. */
export async function cancelJobs(jobs: readonly Pick<Ticket, "jobId" | "name" | "clusters">[]): Promise<boolean> {
  const unnumbered = new Map(jobs.flatMap(({ jobId, name, clusters }) => (!jobId && name ? [[name, clusters]] : [])));
  const calls = [
    ...[...byCluster(jobs.flatMap(({ jobId }) => jobId ?? []))].map(([cluster, ids]) => [
      ...onClusters(cluster),
      ...ids,
    ]),
    ...[...unnumbered].flatMap(([name, clusters = ""]) =>
      clusters.split(",").map((cluster) => [...onClusters(cluster), `--name=${name}`]),
    ),
  ];
  const answers = await Promise.all(calls.map((args) => slurm("scancel", args, { timeout: CANCEL_MILLISECONDS })));
  // A job that has ended is no failure, but a cluster that slurmdbd could not be asked about is.
  return answers.every((answer) => answer.ok || !(answer.passing || /can't be reached/.test(answer.text)));
}
