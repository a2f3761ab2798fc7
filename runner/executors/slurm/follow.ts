/** Waits for one job, by its files and by what the controller says of it. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Attempt } from "../executor.js";
import { attemptFiles, type Outcome } from "../protocol.js";
import { Watcher } from "../watcher.js";
import type { JobState } from "./commands.js";
import { patienceMilliseconds } from "./pending.js";
import type { Poller } from "./poller.js";
import type { Ticket } from "./ticket.js";

const FILE_MILLISECONDS = 250;
/** NFS may hide a new file for a minute. A job that was stopped has written no outcome, so little is lost by haste. */
const GRACE_MILLISECONDS = { ended: 70_000, stopped: 1500 };
const STOPPED = ["CANCELLED", "TIMEOUT", "PREEMPTED", "NODE_FAIL", "BOOT_FAIL", "OUT_OF_MEMORY", "DEADLINE", "REVOKED"];
const ENDED = ["COMPLETED", "FAILED", "GONE"];

export interface Followed {
  /** The child's own, if it gave one. */
  readonly outcome?: Outcome;
  /** Slurm's last word, and the child's exit status if the script lived to write it. */
  readonly state?: string;
  readonly status?: number;
  /** Why it can never start. It is still in the queue. */
  readonly stuck?: { readonly reason: string; readonly wayOut: string };
  readonly log: string;
}

/** Returns with no state and no outcome if the run is interrupted. Throws if the job's folder is deleted. */
export async function follow(
  task: string,
  { folder, jobId = "" }: Ticket,
  { emit, signal }: Attempt,
  poller: Poller,
  wayOutOf: (job: JobState) => string | undefined,
): Promise<Followed> {
  const watcher = new Watcher(folder, task, emit);
  const isWhole = (outcome: Outcome): boolean =>
    !outcome.ok ||
    Object.entries(outcome.outputs).every(
      ([name, { bytes }]) => statSync(attemptFiles(folder).output(name), { throwIfNoEntry: false })?.size === bytes,
    );
  let endedAt: number | undefined;
  /** The first answer that gave the present reason. */
  let first: { job: JobState | undefined; at: number } = { job: undefined, at: 0 };
  poller.watch(jobId);
  try {
    for (; !signal.aborted; await sleep(FILE_MILLISECONDS)) {
      // Listing a folder makes an NFS client look again for the files that it had found missing.
      readdirSync(folder);
      const outcome = watcher.outcome();
      watcher.poll(outcome !== undefined);
      if (outcome !== undefined && isWhole(outcome)) return { outcome, log: watcher.log };
      const job = poller.stateOf(jobId);
      if (job?.reason !== first.job?.reason) {
        first = { job, at: performance.now() };
        if (job?.state === "PENDING" && job.reason !== "None")
          emit({ type: "task-waiting", task, reason: `Slurm job ${jobId} is queued (${job.reason})` });
      }
      // One answer is not enough to give a job up: a later one must bear it out.
      if (
        job?.state === "PENDING" &&
        job !== first.job &&
        performance.now() - first.at > patienceMilliseconds(job.reason)
      ) {
        const wayOut = wayOutOf(job);
        if (wayOut !== undefined) return { stuck: { reason: job.reason, wayOut }, log: watcher.log };
      }
      if (job === undefined || ![...STOPPED, ...ENDED].includes(job.state)) continue;
      endedAt ??= performance.now();
      const status = existsSync(join(folder, "status"))
        ? Number(readFileSync(join(folder, "status"), "utf8"))
        : undefined;
      const grace =
        STOPPED.includes(job.state) || (status ?? 0) > 1 ? GRACE_MILLISECONDS.stopped : GRACE_MILLISECONDS.ended;
      if (performance.now() - endedAt < grace) continue;
      watcher.poll(true);
      return { state: job.state, status, log: watcher.log };
    }
    return { log: watcher.log };
  } finally {
    poller.forget(jobId);
  }
}
