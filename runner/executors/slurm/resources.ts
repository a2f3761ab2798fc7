/** What a job asks for, and what the next asks for when Slurm has ended it. */
import { constants } from "node:os";
import { formatDuration, formatSize } from "../../format.js";
import type { SlurmSettings } from "../../plan/types.js";
import { explainDeath } from "../death.js";
import type { Needs } from "../executor.js";
import { type Failure, IDLE_PROCESS_BYTES } from "../protocol.js";
import type { Limits } from "./commands.js";
import type { Followed } from "./follow.js";
import type { Resources } from "./ticket.js";

const MEGABYTE = 2 ** 20;
const EDGES_PER_CORE = 1_000_000;
const MOST_ESTIMATED_CORES = 32;

/** The stage's own settings stand, even if Slurm will reject them. Estimates are kept within the partition's limits. */
export function resourcesFor(
  { task, memoryBytes, edges }: Needs,
  { seconds }: SlurmSettings,
  limits: Limits,
): Resources {
  const { cores, memoryBytes: memory, timeoutSeconds = seconds } = task.settings;
  const useful = task.definition.threaded ? Math.floor(edges / EDGES_PER_CORE) : 1;
  const estimate = Math.ceil((1.5 * memoryBytes + 3 * IDLE_PROCESS_BYTES) / MEGABYTE);
  return {
    cores: cores ?? Math.max(1, Math.min(useful, MOST_ESTIMATED_CORES, limits.cores)),
    megabytes:
      memory === undefined
        ? Math.max(Math.ceil(memoryBytes / MEGABYTE), Math.min(estimate, limits.megabytes))
        : Math.ceil(memory / MEGABYTE),
    minutes: Math.ceil(timeoutSeconds === undefined ? Math.min(15 + edges / 5e6, limits.minutes) : timeoutSeconds / 60),
  };
}

export interface Verdict {
  readonly failure: Failure;
  /** Present if another job is worth a try, with no word from the user. */
  readonly next?: Resources;
}

/** `fixedTime` is whether the user chose the time limit. */
export function judge(
  { outcome, state, status, log }: Followed,
  job: string,
  asked: Resources,
  { limits, fixedTime }: { limits: Limits; fixedTime: boolean },
): Verdict {
  const stopped = (cause: Failure["cause"], what: string): Failure => ({
    ok: false,
    cause,
    message: `Slurm job ${job} ${what}`,
  });
  if (state === "TIMEOUT") {
    const minutes = fixedTime ? asked.minutes : Math.floor(Math.min(2 * asked.minutes, limits.minutes));
    return {
      failure: stopped("timeout", `reached its time limit of ${formatDuration(60 * asked.minutes)}`),
      next: { ...asked, minutes },
    };
  }
  if (state === "PREEMPTED") return { failure: stopped("killed", "was preempted"), next: asked };
  if (state === "NODE_FAIL" || state === "BOOT_FAIL")
    return { failure: stopped("killed", "lost its node"), next: asked };
  if (state === "CANCELLED" || state === "DEADLINE" || state === "REVOKED")
    return { failure: stopped("killed", "was cancelled from outside") };
  if (state === "GONE" && status === undefined)
    return { failure: stopped("killed", "has left the queue with no result"), next: asked };
  const signal = Object.entries(constants.signals).find(([, number]) => number + 128 === status)?.[0];
  const failure = outcome?.ok === false ? outcome : explainDeath(status, signal, log);
  if (state === "OUT_OF_MEMORY" || failure.cause === "memory") {
    const megabytes = Math.min(2 * asked.megabytes, limits.megabytes);
    return {
      failure: stopped("memory", `ran out of memory at ${formatSize(asked.megabytes * MEGABYTE)}`),
      next: megabytes > asked.megabytes ? { ...asked, megabytes } : undefined,
    };
  }
  return {
    failure:
      outcome === undefined && status === undefined
        ? stopped("killed", `ended as ${state} with no result. Is the cache on a file system that the nodes share?`)
        : failure,
  };
}
