/** Whether a process that left its name in a shared place, perhaps from another machine, is still there. */
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

export const HEARTBEAT_MILLISECONDS = 10_000;
/** A runner on another machine that has been silent for this long is taken for dead. */
export const EXPIRY_MILLISECONDS = 90_000;

export interface Presence {
  readonly host: string;
  readonly pid: number;
  /** When the process started, which tells it from a later one with the same number. */
  readonly born: string;
  readonly seen_at: number;
}

export function attempt(read: () => string): string | undefined {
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

export function isAlive({ host, pid, born, seen_at }: Presence): boolean {
  const birth = host === thisHost() ? birthOf(pid) : "";
  return birth === "" ? Date.now() - seen_at < EXPIRY_MILLISECONDS : birth === born;
}

export const thisProcess = (): Presence => ({
  host: thisHost(),
  pid: process.pid,
  born: birthOf(process.pid) ?? "",
  seen_at: Date.now(),
});

export const describeProcess = ({ pid, host }: Presence): string => `process ${pid} on ${host.split(" ")[0]}`;
