/** The memory that a task's processes hold. Only Linux says so cheaply: elsewhere this gives 0. */
import { readdirSync, readFileSync } from "node:fs";

/** Empty if the process has ended meanwhile. */
function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Any thread may have started programs. */
function childrenOf(pid: string): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => read(`/proc/${pid}/task/${thread}/children`).match(/\d+/g) ?? [],
    );
  } catch {
    return [];
  }
}

const bytesIn = (text: string, name: string): number =>
  1024 * Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(text)?.[1] ?? 0);

/**
 * Of a process and, with `family`, all that it has started. Forked processes share pages, which the quick figures count
 * once for each. So where their sum is over `limit`, the slow figures are taken, which count a page once.
 */
export function memoryInUse(pid: number, family: boolean, limit: number): number {
  if (process.platform !== "linux") return 0;
  const members = [String(pid)];
  if (family) for (const member of members) members.push(...childrenOf(member));
  const sum = (file: string, name: string): number =>
    members.reduce((total, member) => total + bytesIn(read(`/proc/${member}/${file}`), name), 0);
  const resident = sum("status", "VmRSS");
  return members.length > 1 && resident > limit ? sum("smaps_rollup", "Pss") || resident : resident;
}
