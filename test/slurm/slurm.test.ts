import { mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, describe, expect, it } from "vitest";
import { judge } from "#dist/runner/executors/slurm/resources";
import { exampleNetwork, resultsIn, withStatus, workspace } from "../support/cli";
import { mustRun } from "../support/peers";
import { processesWith, puppets, until } from "../support/processes";

const cluster = process.env.WELLKNIT_CLUSTER;
const SLURM = ["--executor", "slurm"];
const RUN = ["run", "p.yaml", ...SLURM];
const say = async (program, ...args) => (await execa(program, args)).stdout.trim();
const daemon = (name) => Number(readFileSync(join(cluster, `${name}.pid`), "utf8"));

/** A run whose one task is in a job, and goes on until the file "go" appears. */
async function spinning(settings = {}) {
  const space = workspace(puppets({ a: { with: { spinUntil: "go" }, ...settings } }));
  const runner = space.wellknit(RUN);
  let said = "";
  runner.stderr.on("data", (text) => (said += text));
  await until(() => said.includes("hello from a"));
  const job = /Slurm job (\d+)/.exec(said)[1];
  const finish = async () => {
    space.write("go", "");
    expect((await runner).exitCode).toBe(0);
    return space.json("results/p/run.json").tasks[0];
  };
  return {
    ...space,
    runner,
    job,
    finish,
    hears: (text) => until(() => said.includes(text), 120_000),
    children: () => processesWith(`child.js\0${space.folder}`),
  };
}

describe.skipIf(!mustRun && cluster === undefined)("on Slurm", () => {
  beforeAll(() => {
    if (cluster === undefined) throw new Error("There is no test cluster. Run: test/slurm/with-cluster npm test");
  });

  it("a sharded cm has the bytes of a local run, in arrays within the limit, under any folder's name", async () => {
    const { wellknit, folder, path, json } = workspace();
    const cwd = path(`it's "50%j" $HOME`);
    mkdirSync(cwd);
    const cm = ["run", "cm", "--set", `network=${exampleNetwork}`, "--until", "final", "--out"];
    await wellknit([...cm, "local"]);
    const { stderr } = await wellknit(
      [...cm, join(folder, "slurm"), ...SLURM, "--set", "shards=6", "--local", "filtered"],
      { cwd },
    );
    expect(stderr).toContain("graph: read ");
    expect(resultsIn(path("slurm"))).toEqual(resultsIn(path("local")));
    const { tasks } = json("slurm/run.json");
    expect(tasks.filter((task) => task.slurmJobId === undefined).map((task) => task.id)).toEqual(["filtered"]);
    expect(
      tasks
        .filter((task) => task.shard)
        .map((task) => task.slurmJobId.split("_")[1])
        .sort()
        .join(""),
    ).toBe("001123");
    await wellknit([...cm, "again", ...SLURM]);
    expect(withStatus(json("again/run.json"), "ran")).toEqual([]);
  });

  it("a job reads a folder of parts, and runs again when one is added", async () => {
    const { wellknit, write, json } = workspace({
      "p.yaml": "stages:\n  net: { use: clean, with: { file: parts } }\n",
      "parts/part-0": "1 2\n",
    });
    for (const part of [1, 2]) {
      write(`parts/part-${part}`, `1 ${part + 2}\n`);
      expect((await wellknit(RUN)).stderr).toContain(`${part + 1} parts`);
      expect(json("results/p/run.json").tasks).toMatchObject([{ status: "ran", slurmJobId: expect.any(String) }]);
    }
  });

  it("a sweep keeps to its cap, and passes on its settings", async () => {
    const files = puppets({ a: { matrix: { failures: [0, -1, -2] }, memory: "333M", cores: 2 } });
    const spec = { ...JSON.parse(files["p.yaml"]), slurm: { maxJobs: 1, time: "7m", options: ["--comment=it's $x"] } };
    const { wellknit, json } = workspace({ ...files, "p.yaml": JSON.stringify(spec) });
    await wellknit([...RUN, "--partition", "urgent"]);
    const tasks = json("results/p/run.json").tasks.sort((a, b) => a.startedAfter - b.startedAfter);
    for (const [index, task] of tasks.entries()) {
      expect(await say("squeue", "-h", "-t", "all", "-j", task.slurmJobId, "-o", "%P %c %m %l %k")).toBe(
        "urgent 2 333M 7:00 it's $x",
      );
      if (index > 0)
        expect(task.startedAfter).toBeGreaterThan(tasks[index - 1].startedAfter + tasks[index - 1].seconds);
    }
  });

  it("a rejected job shows Slurm's reason", async () => {
    const result = await workspace(puppets({ a: {} })).wellknit([...RUN, "--partition", "nowhere"]);
    expect(result).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/Slurm rejected its job: .*invalid partition/i),
    });
  });

  it("a job cancelled from outside fails its task", async () => {
    const { runner, job } = await spinning();
    await say("scancel", job);
    expect(await runner).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(`Slurm job ${job} was cancelled`),
    });
  });

  it("Ctrl-C cancels this run's jobs and no other", async () => {
    const other = await say("sbatch", "--parsable", "--output=/dev/null", "--wrap=sleep 60");
    const { runner, job } = await spinning();
    runner.kill("SIGINT");
    expect((await runner).exitCode).toBe(130);
    await until(async () => (await say("squeue", "-h", "-t", "all", "-j", job, "-o", "%T")) === "CANCELLED");
    expect(await say("squeue", "-h", "-j", other, "-o", "%T")).toBe("RUNNING");
    await say("scancel", other);
  });

  it.each(["SIGKILL", "SIGHUP"])("after %s of the runner, the next attaches to its job", async (signal) => {
    const { runner, job, wellknit, write, read, json } = await spinning();
    runner.kill(signal);
    await runner;
    const second = wellknit(RUN);
    second.stderr.on("data", (text) => String(text).includes(`attached to Slurm job ${job}`) && write("go", ""));
    expect([(await second).exitCode, read("starts"), json("results/p/run.json").tasks[0].slurmJobId]).toEqual([
      0,
      "a\n",
      job,
    ]);
  });

  it("a job that is killed for memory is named, and gets more", async () => {
    const { children, hears, finish } = await spinning({ memory: "300M" });
    process.kill(children()[0], "SIGKILL");
    await hears("ran out of memory at 300 MiB");
    const { slurmJobId, summary } = await finish();
    expect([await say("squeue", "-h", "-t", "all", "-j", slurmJobId, "-o", "%m"), summary.resumed]).toEqual([
      "600M",
      true,
    ]);
  });

  it("a preempted job resumes from its checkpoint", async () => {
    const { hears, finish } = await spinning();
    await say("sbatch", "--partition=urgent", "--nodes=2", "--exclusive", "--output=/dev/null", "--wrap=true");
    await hears("was preempted");
    expect((await finish()).summary.resumed).toBe(true);
  });

  it("a job whose node dies resumes on another", async () => {
    const { job, children, hears, finish } = await spinning();
    const node = await say("squeue", "-h", "-j", job, "-o", "%N");
    process.kill(daemon(node), "SIGKILL");
    // The controller would notice by itself only after SlurmdTimeout.
    await say("scontrol", "update", `NodeName=${node}`, "State=DOWN", "Reason=test");
    for (const pid of children()) process.kill(pid, "SIGKILL");
    await hears("lost its node");
    const { slurmJobId, summary } = await finish();
    expect([(await say("squeue", "-h", "-t", "all", "-j", slurmJobId, "-o", "%N")) !== node, summary.resumed]).toEqual([
      true,
      true,
    ]);
    execa("/usr/sbin/slurmd", ["-D", "-N", node], { detached: true, stdio: "ignore", reject: false }).unref();
  });

  it("a controller that is silent for a while fails no job", async () => {
    const { job, hears, finish } = await spinning();
    process.kill(daemon("controller"), "SIGSTOP");
    await hears("is not answering").finally(() => process.kill(daemon("controller"), "SIGCONT"));
    expect((await finish()).slurmJobId).toBe(job);
  });

  it("a result that shows late is waited for", async () => {
    const { runner, job, wellknit, write, path, json } = await spinning();
    runner.kill("SIGKILL");
    write("go", "");
    await until(async () => (await say("squeue", "-h", "-t", "all", "-j", job, "-o", "%T")) === "COMPLETED");
    const artifact = await say("find", path(".wellknit/tasks"), "-name", "table.artifact");
    renameSync(artifact, path("late"));
    setTimeout(() => renameSync(path("late"), artifact), 5000);
    await wellknit(RUN);
    expect(json("results/p/run.json").tasks[0]).toMatchObject({ status: "ran", slurmJobId: job });
  });

  it("a job that reaches its time limit resumes in a longer one", async () => {
    const { job, hears, finish } = await spinning();
    await say("scontrol", "update", `JobId=${job}`, "EndTime=now+1");
    await hears("reached its time limit");
    const { slurmJobId, summary } = await finish();
    expect([await say("squeue", "-h", "-t", "all", "-j", slurmJobId, "-o", "%l"), summary.resumed]).toEqual([
      "30:00",
      true,
    ]);
  });
});

it("asks for more memory after Slurm's own verdict, up to the largest node", () => {
  const verdict = (megabytes) =>
    judge(
      { state: "OUT_OF_MEMORY", log: "" },
      "7",
      { cores: 1, megabytes, minutes: 1 },
      { limits: { megabytes: 1000 } },
    );
  expect([400, 800, 1000].map((megabytes) => verdict(megabytes).next?.megabytes)).toEqual([800, 1000, undefined]);
});
