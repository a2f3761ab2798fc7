import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, vi } from "vitest";
import { Budget } from "#dist/runner/executors/budget";
import { machineCores, machineMemory } from "#dist/runner/executors/machine";
import { workspace } from "../support/cli";

const threaded = { leastCores: 1, mostCores: Infinity, memoryBytes: 10, priority: 0 };
const single = { ...threaded, mostCores: 1 };

it("gives a lone task all the cores, and shares them among those that are ready together", async () => {
  expect((await new Budget(8, 100).acquire(threaded)).cores).toBe(8);
  const budget = new Budget(8, 100);
  const leases = await Promise.all([threaded, single, threaded].map((demand) => budget.acquire(demand)));
  expect(leases.map(({ cores }) => cores)).toEqual([4, 1, 3]);
  leases[0].release();
  await vi.waitFor(() => expect(leases[2].cores).toBe(7));
});

it("holds a task back until there is memory for it, and starts the most urgent first", async () => {
  const budget = new Budget(8, 100);
  const started = [];
  for (const priority of [1, 3, 2])
    budget.acquire({ ...single, memoryBytes: 60, priority }).then((lease) => started.push({ priority, lease }));
  for (const expected of [[3], [3, 2], [3, 2, 1]]) {
    await sleep(20);
    expect(started.map(({ priority }) => priority)).toEqual(expected);
    started.at(-1).lease.release();
  }
});

it.each([
  {
    "proc/self/cgroup": "0::/a/b\n",
    "sys/fs/cgroup/a/memory.max": "4096\n",
    "sys/fs/cgroup/a/b/memory.max": "max\n",
    "sys/fs/cgroup/a/b/cpu.max": "50000 100000\n",
  },
  {
    "proc/self/cgroup": "4:memory:/job\n3:cpu,cpuacct:/job\n",
    "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "4096",
    "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us": "100000",
    "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us": "100000",
  },
])("respects the limits of a control group (%#)", (files) => {
  const { folder } = workspace(files);
  expect([machineCores(folder), machineMemory(folder)]).toEqual([1, 4096]);
});

it("counts each thread's memory, whether its core was asked for or offered", async () => {
  expect((await new Budget(64, 100, 20).acquire(threaded)).cores).toBe(5);
  expect((await new Budget(64, 100, 20).acquire({ ...threaded, leastCores: 32, mostCores: 32 })).cores).toBe(5);
});

it("counts what a task really uses, and lets one that must be alone overtake the others", async () => {
  const budget = new Budget(8, 100);
  const [first, second] = await Promise.all([budget.acquire(single), budget.acquire(single)]);
  Object.assign(first, { usedBytes: 85 });
  expect(budget.overgrown).toBe(undefined);
  Object.assign(second, { usedBytes: 30 });
  expect(budget.overgrown).toBe(first);
  const started = [];
  for (const [name, demand] of Object.entries({ other: { ...single, priority: 9 }, alone: { ...single, alone: true } }))
    budget.acquire(demand).then((lease) => started.push({ name, lease }));
  for (const [ending, expected] of [
    [first, []],
    [second, ["alone"]],
  ]) {
    ending.release();
    await sleep(20);
    expect(started.map(({ name }) => name)).toEqual(expected);
  }
  started[0].lease.release();
  await vi.waitFor(() => expect(started).toHaveLength(2));
});

it("takes a Slurm allocation's limits where no control group has them", () => {
  const { folder } = workspace();
  const limits = (env) => [machineCores(folder, env), machineMemory(folder, env)];
  expect(limits({ SLURM_CPUS_PER_TASK: "1", SLURM_MEM_PER_NODE: "300" })).toEqual([1, 300 * 2 ** 20]);
  expect(limits({ SLURM_CPUS_PER_TASK: "3", SLURM_MEM_PER_CPU: "100" })[1]).toBe(300 * 2 ** 20);
  expect(limits({ SLURM_MEM_PER_NODE: "0" })).toEqual(limits({}));
});
