/** Runs each task in a child process on this machine. */
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { InputError } from "../../graph/core/errors.js";
import { formatDuration, formatSize } from "../format.js";
import type { Task } from "../plan/types.js";
import { Budget, type Demand, type Lease } from "./budget.js";
import { explainDeath } from "./death.js";
import type { Attempt, Ended, Executor, Needs, Slot } from "./executor.js";
import { Guard, signalGroup } from "./guard.js";
import { childArguments, childEnvironment, runsOnlyOurCode } from "./launch.js";
import { memoryInUse } from "./memory-use.js";
import { attemptFiles, type Failure, IDLE_PROCESS_BYTES, THREAD_BYTES } from "./protocol.js";
import { prepareAttempt, Watcher } from "./watcher.js";

/** A thread takes as much memory as a smaller shard's edges. */
const SHARD_EDGES_FOR_THREADS = 2_000_000;
const POLL_MILLISECONDS = 100;
/** A task can fill some tens of megabytes between two looks. */
const WEIGH_MILLISECONDS = 25;
/** How long a child has between SIGTERM and SIGKILL. */
const GRACE_MILLISECONDS = 700;

/** An attempt's end, and whether it was stopped for using more memory than the run has. */
type Stopped = Ended & { readonly outgrew?: "alone" | "beside others" };

export class LocalExecutor implements Executor {
  private readonly budget: Budget;
  private readonly guard = new Guard();

  constructor({ cores, memoryBytes }: { cores: number; memoryBytes: number }) {
    this.budget = new Budget(cores, memoryBytes, THREAD_BYTES);
  }

  async reserve({ task, memoryBytes, edges, priority }: Needs): Promise<Slot> {
    const { cores, memoryBytes: setting } = task.settings;
    if (memoryBytes > this.budget.memoryBytes) {
      const [need, advice] =
        setting === undefined
          ? ["needs an estimated", 'set the stage\'s "memory" to overrule the estimate']
          : ["asks for", "ask for less"];
      throw new InputError(
        `it ${need} ${formatSize(memoryBytes)} of memory, and the run has ${formatSize(this.budget.memoryBytes)}. Raise --memory${task.part?.role === "gather" ? " or use a larger machine" : `, use a larger machine, or ${advice}`}`,
      );
    }
    const threaded = task.definition.threaded && (task.part?.role !== "shard" || edges >= SHARD_EDGES_FOR_THREADS);
    const demand: Demand = {
      leastCores: cores ?? 1,
      mostCores: cores ?? (threaded ? Number.POSITIVE_INFINITY : 1),
      memoryBytes: setting ?? memoryBytes + IDLE_PROCESS_BYTES,
      priority,
    };
    let lease = await this.budget.acquire(demand);
    const run = async (attempt: Attempt): Promise<Ended> => {
      for (let log = ""; ; ) {
        const ended = await this.run(task, attempt, lease);
        log += ended.log;
        const next = this.roomier(demand, lease, ended);
        if (next === undefined) return { ...ended, log };
        const how = next.mostCores === demand.mostCores ? "alone" : "alone and on one thread";
        attempt.emit({
          type: "warning",
          task: task.id,
          message: `${(ended.outcome as Failure).message}. It goes on ${how}`,
        });
        rmSync(ended.folder, { recursive: true, force: true, maxRetries: 3 });
        lease.release();
        lease = await this.budget.acquire(next);
      }
    };
    return {
      get cores() {
        return lease.cores;
      },
      run,
      release: () => lease.release(),
    };
  }

  /** What to ask for after a task has outgrown the budget, if anything is left to try. */
  private roomier(demand: Demand, { cores }: Lease, { outgrew }: Stopped): Demand | undefined {
    if (outgrew === "beside others") return { ...demand, alone: true };
    const threadsMatter = (cores - 1) * THREAD_BYTES >= this.budget.memoryBytes / 20;
    return outgrew === "alone" && threadsMatter ? { ...demand, alone: true, leastCores: 1, mostCores: 1 } : undefined;
  }

  async close(): Promise<void> {
    this.guard.close();
  }

  private async run(task: Task, attempt: Attempt, lease: Lease): Promise<Stopped> {
    const { timeoutSeconds } = task.settings;
    const { execa } = await import("execa");
    const folder = prepareAttempt(attempt, lease.cores);
    const files = attemptFiles(folder);
    const log = openSync(files.log, "a");
    // Its own process group holds whatever it starts. execa's types allow only the standard descriptors.
    const child = execa(process.execPath, [...childArguments(task), folder, "--wait"], {
      stdio: ["pipe", log as 1, log as 2],
      detached: process.platform !== "win32",
      env: childEnvironment(task),
      reject: false,
    });
    closeSync(log);
    const { pid } = child;
    if (pid === undefined) throw new InputError(`its process could not start: ${(await child).shortMessage}`);
    this.guard.watch(pid);
    child.stdin?.end("start");
    lease.onGrowth = () => {
      try {
        writeFileSync(files.cores, String(lease.cores));
      } catch {
        // Its folder is gone or full, which its own end reports.
      }
    };

    const watcher = new Watcher(folder, task.id, attempt.emit);
    const deadline = performance.now() + 1000 * (timeoutSeconds ?? Number.POSITIVE_INFINITY);
    let stopped: { at: number; failure: Failure } | undefined;
    const supervise = (): void => {
      const now = performance.now();
      if (stopped !== undefined && now - stopped.at > GRACE_MILLISECONDS) signalGroup(pid, "SIGKILL");
      if (stopped !== undefined || (!attempt.signal.aborted && now < deadline)) return;
      const timeout = `it timed out after ${formatDuration(timeoutSeconds ?? 0)}. Raise its "timeout", or run again to go on from its checkpoint`;
      stopped = {
        at: now,
        failure: attempt.signal.aborted
          ? { ok: false, cause: "interrupted", message: "interrupted" }
          : { ok: false, cause: "timeout", message: timeout },
      };
      signalGroup(pid, "SIGTERM");
    };
    let outgrew: Stopped["outgrew"];
    const weigh = (): void => {
      const { memoryBytes, size } = this.budget;
      lease.usedBytes = stopped === undefined ? memoryInUse(pid, !runsOnlyOurCode(task), memoryBytes / size) : 0;
      if (this.budget.overgrown !== lease) return;
      outgrew = size > 1 && lease.usedBytes <= memoryBytes ? "beside others" : "alone";
      const message = `it was stopped at ${formatSize(lease.usedBytes)}, as ${outgrew === "alone" ? "the run has" : "it and the tasks beside it must share"} ${formatSize(memoryBytes)}`;
      stopped = { at: 0, failure: { ok: false, cause: "budget", message, peakMemoryBytes: lease.usedBytes } };
      lease.usedBytes = 0;
      signalGroup(pid, "SIGKILL");
    };
    const scales = setInterval(weigh, WEIGH_MILLISECONDS);
    const timer = setInterval(() => {
      watcher.poll();
      supervise();
    }, POLL_MILLISECONDS);
    const { exitCode, signal } = await child;
    clearInterval(timer);
    clearInterval(scales);
    lease.usedBytes = 0;
    lease.onGrowth = undefined;
    // Windows has no groups, and may already have given the child's number to another process.
    if (process.platform !== "win32") signalGroup(pid, "SIGKILL");
    this.guard.forget(pid);
    watcher.poll(true);
    const outcome = watcher.outcome();
    return {
      folder,
      log: watcher.log,
      outgrew: outcome?.ok ? undefined : outgrew,
      outcome: outcome?.ok ? outcome : (stopped?.failure ?? outcome ?? explainDeath(exitCode, signal, watcher.log)),
    };
  }
}
