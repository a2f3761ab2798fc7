/** Which runner is working on which key, so that runs that share a cache do not compute a task twice. */
import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import type { Database } from "./database.js";

const HEARTBEAT_MILLISECONDS = 10_000;
/** A runner on another machine that has been silent for this long is taken for dead. */
export const EXPIRY_MILLISECONDS = 90_000;

export const THIS_RUNNER = "this run";

interface Runner {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  /** When the process started, which tells it from a later one with the same number. */
  readonly born: string;
  readonly seen_at: number;
}

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Containers on one machine can share its name, but not its process numbers. */
const thisHost = (): string => `${hostname()} ${attempt(() => readlinkSync("/proc/self/ns/pid")) ?? ""}`.trim();

/** Empty where the system does not say, and undefined if the process is gone. */
function birthOf(pid: number): string | undefined {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"))
    ?.replace(/^.*\) /s, "")
    .split(" ");
  if (fields !== undefined) return fields[0] === "Z" ? undefined : fields[19];
  try {
    process.kill(pid, 0);
    return "";
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM" ? "" : undefined;
  }
}

function isAlive({ host, pid, born, seen_at }: Runner): boolean {
  const birth = host === thisHost() ? birthOf(pid) : "";
  return birth === "" ? Date.now() - seen_at < EXPIRY_MILLISECONDS : birth === born;
}

export class Claims {
  readonly runner = randomUUID();
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly database: Database) {}

  /** Enters this process among the runners, until `leave`. */
  enter(): void {
    const beat = (): void => {
      const insert = this.database.prepare("INSERT OR REPLACE INTO runners VALUES (?, ?, ?, ?, ?)");
      insert.run(this.runner, thisHost(), process.pid, birthOf(process.pid), Date.now());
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
    return runner !== undefined && isAlive(runner)
      ? `process ${runner.pid} on ${runner.host.split(" ")[0]}`
      : undefined;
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
