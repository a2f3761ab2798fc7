/** How the process of a task is started, here or in a job. */
import { fileURLToPath } from "node:url";
import { type Implementation, implementationsOf, type Task } from "../plan/types.js";

const childScript = fileURLToPath(new URL("./child.js", import.meta.url));

/** A shard is there to be small, so V8 is kept from growing its young heap and from compiling on further threads. */
export function childArguments({ part }: Task): string[] {
  return part?.role === "shard" ? ["--max-semi-space-size=1", "--single-threaded", childScript] : [childScript];
}

/**
 * Settings of glibc, which other systems ignore. Graph kernels jump about in arrays of hundreds of megabytes, and
 * without huge pages they spend up to a third of their time on page faults and address lookups. A shard instead hands
 * freed memory back at once.
 */
export function childEnvironment(task: Task): Record<string, string> {
  const tuning =
    task.part?.role === "shard"
      ? "glibc.malloc.arena_max=1:glibc.malloc.mmap_threshold=65536"
      : "glibc.malloc.hugetlb=1";
  // Node takes 30 ms to load further certificates, and only users' code could want them.
  const ours = runsOnlyOurCode(task);
  return {
    GLIBC_TUNABLES: [tuning, process.env.GLIBC_TUNABLES ?? []].flat().join(":"),
    ...(ours ? { NODE_EXTRA_CA_CERTS: "" } : {}),
  };
}

export const runsOnlyOurCode = (task: Task): boolean => implementationsOf(task).every(isOurs);

/** A stage whose ports the user declares runs the user's program. */
const isOurs = ({ code, definition }: Implementation): boolean => code === undefined && definition.ports === undefined;
