/** Runs each task in a child process on this machine. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { InputError } from "../../graph/core/errors.js";
import { formatDuration, formatSize } from "../format.js";
import type { Task } from "../plan/types.js";
import { Budget, type Lease } from "./budget.js";
import { explainDeath } from "./death.js";
import type { Attempt, Ended, Executor, Needs, Slot } from "./executor.js";
import { Guard, signalGroup } from "./guard.js";
import { childArguments, childEnvironment } from "./launch.js";
import { attemptFiles, type Failure, IDLE_PROCESS_BYTES } from "./protocol.js";
import { prepareAttempt, Watcher } from "./watcher.js";

/** A thread takes as much memory as a smaller shard's edges. */
const SHARD_EDGES_FOR_THREADS = 2_000_000;
const POLL_MILLISECONDS = 100;
/** How long a child has between SIGTERM and SIGKILL. */
const GRACE_MILLISECONDS = 700;

export class LocalExecutor implements Executor {
  private readonly budget: Budget;
  private readonly guard = new Guard();

  constructor({ cores, memoryBytes }: { cores: number; memoryBytes: number }) {
    this.budget = new Budget(cores, memoryBytes);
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
    const lease = await this.budget.acquire({
      leastCores: cores ?? 1,
      mostCores:
        cores ??
        (task.definition.threaded && (task.part?.role !== "shard" || edges >= SHARD_EDGES_FOR_THREADS)
          ? Number.POSITIVE_INFINITY
          : 1),
      memoryBytes: setting ?? memoryBytes + IDLE_PROCESS_BYTES,
      priority,
    });
    return {
      get cores() {
        return lease.cores;
      },
      run: (attempt) => this.run(task, attempt, lease),
      release: lease.release,
    };
  }

  async close(): Promise<void> {
    this.guard.close();
  }

  private async run(task: Task, attempt: Attempt, lease: Lease): Promise<Ended> {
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
    lease.onGrowth = () => writeFileSync(files.cores, String(lease.cores));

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
    const timer = setInterval(() => {
      watcher.poll();
      supervise();
    }, POLL_MILLISECONDS);
    const { exitCode, signal } = await child;
    clearInterval(timer);
    lease.onGrowth = undefined;
    // Windows has no groups, and may already have given the child's number to another process.
    if (process.platform !== "win32") signalGroup(pid, "SIGKILL");
    this.guard.forget(pid);
    watcher.poll(true);
    const outcome = watcher.outcome();
    return {
      folder,
      log: watcher.log,
      outcome: outcome?.ok ? outcome : (stopped?.failure ?? outcome ?? explainDeath(exitCode, signal, watcher.log)),
    };
  }
}
