/** Which runner is working on which key, so that runs that share a cache do not compute a task twice. */
import { randomUUID } from "node:crypto";
import type { Database } from "./database.js";
import { attempt, describeProcess, HEARTBEAT_MILLISECONDS, isAlive, type Presence, thisProcess } from "./presence.js";

export const THIS_RUNNER = "this run";

interface Runner extends Presence {
  readonly id: string;
}

export class Claims {
  readonly runner = randomUUID();
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly database: Database) {}

  /** Enters this process among the runners, until `leave`. */
  enter(): void {
    const beat = (): void => {
      const insert = this.database.prepare("INSERT OR REPLACE INTO runners VALUES (?, ?, ?, ?, ?)");
      const { host, pid, born, seen_at } = thisProcess();
      insert.run(this.runner, host, pid, born, seen_at);
    };
    beat();
    // A beat that a full disk loses is no reason to stop: the write that matters will say so.
    this.heartbeat = setInterval(() => attempt(() => `${beat()}`), HEARTBEAT_MILLISECONDS).unref();
  }

  leave(): void {
    clearInterval(this.heartbeat);
    attempt(() => `${this.database.prepare("DELETE FROM runners WHERE id = ?").run(this.runner)}`);
  }

  liveRunners(): Set<string> {
    const runners = this.database.prepare("SELECT * FROM runners").all() as Runner[];
    return new Set(runners.filter(isAlive).map(({ id }) => id));
  }

  /** A description of the live runner that has the key, this one included. */
  holder(key: string): string | undefined {
    const select = this.database.prepare("SELECT runners.* FROM claims JOIN runners ON runner = id WHERE key = ?");
    const runner = select.get(key) as Runner | undefined;
    if (runner?.id === this.runner) return THIS_RUNNER;
    return runner !== undefined && isAlive(runner) ? describeProcess(runner) : undefined;
  }

  take(key: string): boolean {
    const take = this.database.transaction(() => {
      if (this.holder(key) !== undefined) return false;
      this.database.prepare("INSERT OR REPLACE INTO claims VALUES (?, ?)").run(key, this.runner);
      return true;
    });
    return take.immediate();
  }

  /** If this fails, the claim still ends with the runner. */
  release(key: string): void {
    attempt(() => `${this.database.prepare("DELETE FROM claims WHERE key = ? AND runner = ?").run(key, this.runner)}`);
  }
}
