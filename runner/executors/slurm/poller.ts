/** Asks the controller about all of a run's jobs in one call, ever less often while nothing changes. */
import { type JobState, queryJobs } from "./commands.js";

/** A job that succeeds is seen by its files, so this pace matters only for those that do not. */
const PAUSE_MILLISECONDS = { least: 2000, most: 30_000 };

export class Poller {
  /** Undefined until the controller has said. */
  private readonly states = new Map<string, JobState | undefined>();
  private readonly stop = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private pause = PAUSE_MILLISECONDS.least;
  private silent = false;

  constructor(private readonly warn: (message: string) => void) {}

  watch(jobId: string): void {
    this.states.set(jobId, undefined);
    this.pause = PAUSE_MILLISECONDS.least;
    this.timer ??= setTimeout(() => this.poll(), this.pause);
  }

  forget(jobId: string): void {
    this.states.delete(jobId);
  }

  stateOf(jobId: string): JobState | undefined {
    return this.states.get(jobId);
  }

  close(): void {
    clearTimeout(this.timer);
    this.stop.abort();
  }

  private async poll(): Promise<void> {
    const ids = [...this.states.keys()];
    const found =
      ids.length === 0
        ? new Map()
        : await queryJobs(`--jobs=${[...new Set(ids.map((id) => id.split("_")[0]))].join(",")}`, this.stop.signal);
    if (this.stop.signal.aborted) return;
    if (found === undefined && !this.silent)
      this.warn("the Slurm controller is not answering. The jobs go on, and so does the wait for them");
    this.silent = found === undefined;
    for (const id of ids)
      if (found !== undefined && this.states.has(id))
        this.states.set(id, found.get(id) ?? { state: "GONE", reason: "" });
    this.pause = Math.min(1.2 * this.pause, PAUSE_MILLISECONDS.most);
    this.timer = this.states.size === 0 ? undefined : setTimeout(() => this.poll(), this.pause);
  }
}
