/** The entry point of a task's process: `node child.js FOLDER`. It never opens the database. */
import { appendFileSync, existsSync, readFileSync, renameSync, statSync, writeFileSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { Checkpoint } from "../../graph/core/checkpoint.js";
import { Random } from "../../graph/core/random.js";
import type { Progress } from "../../graph/core/types.js";
import { Team } from "../../graph/parallel/team.js";
import type { AnyContext, AnyStage } from "../../stages/contract.js";
import { loadStage } from "../../stages/load.js";
import { describeError, isDiskFull, isExpected } from "./describe-error.js";
import {
  attemptFiles,
  type ChildEvent,
  DISK_FULL_STATUS,
  NO_OUTCOME_STATUS,
  type Outcome,
  type Success,
  type TaskRequest,
} from "./protocol.js";
import { readInputs, writeOutputs } from "./task-io.js";

const PROGRESS_MILLISECONDS = 100;
const LARGE_INPUT_BYTES = 2 ** 24;
const MOST_WARNINGS = 100;

const files = attemptFiles(process.argv[2]);
const tell = (event: ChildEvent): void => appendFileSync(files.events, `${JSON.stringify(event)}\n`);

/** On Linux, `maxRSS` starts from the size of the process that this one was forked from. */
function peakMemoryBytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

function reporter(team: Team): Progress {
  let last = Number.NEGATIVE_INFINITY;
  return (done, total, unit = "steps") => {
    if (performance.now() - last < PROGRESS_MILLISECONDS) return;
    last = performance.now();
    tell({ type: "progress", done, total, unit });
    if (existsSync(files.cores)) team.growTo(Number(readFileSync(files.cores, "utf8")));
  };
}

async function runTask(): Promise<Outcome> {
  const request: TaskRequest = JSON.parse(readFileSync(files.request, "utf8"));
  const { params, seed, cores } = request;
  process.env.WELLKNIT_OPENED = resolve(process.argv[2], "../opened");
  const stage = await loadStage(request.use);
  const team = new Team(cores);
  // Threads load while a large input is read.
  if (
    Object.values(request.inputs)
      .flat()
      .some((path) => statSync(path).size > LARGE_INPUT_BYTES) &&
    request.part === undefined
  )
    team.start();
  const warnings: string[] = [];
  const warn = (text: string): void => {
    const message = String(text);
    if (warnings.length >= MOST_WARNINGS || warnings.includes(message)) return;
    warnings.push(message);
    tell({ type: "warning", message });
  };
  const log = (message: string): void => void writeSync(2, `${message}\n`);
  const checkpoint = new Checkpoint(request.checkpoint);
  const context = {
    params,
    seed,
    cores,
    random: new Random(seed),
    team,
    progress: reporter(team),
    checkpoint,
    warn,
    log,
  };
  const written = await produce(stage, request, context);
  return { ok: true, ...written, warnings, peakMemoryBytes: peakMemoryBytes(), seconds: performance.now() / 1000 };
}

async function produce(
  stage: AnyStage,
  request: TaskRequest,
  context: Omit<AnyContext, "inputs">,
): Promise<Pick<Success, "outputs" | "summary">> {
  const finished = { stage, request, pathOf: files.output, warn: context.warn };
  if (request.part !== undefined && stage.sharding !== undefined) {
    const { gatherShards, runShard } = await import("./shard-io.js");
    if (request.part.role === "shard") return runShard(stage.sharding, request, context, files.output("findings"));
    return writeOutputs({ ...finished, ...(await gatherShards(stage.sharding, request, context)) });
  }
  const inputs = readInputs(stage, request, context.warn);
  return writeOutputs({ ...finished, inputs, result: await stage.run({ ...context, inputs }) });
}

function failure(error: unknown): Outcome {
  const exhausted = error instanceof RangeError && /allocation failed/i.test(error.message);
  const cause = exhausted ? "memory" : (error as Error | undefined)?.name === "InputError" ? "input" : "error";
  try {
    if (error instanceof Error && !isExpected(error)) writeFileSync(files.stack, `${error.stack}\n`);
  } catch {
    // Writing the outcome meets the same fault, and reports it.
  }
  return { ok: false, cause, message: describeError(error), peakMemoryBytes: peakMemoryBytes() };
}

function finish(outcome: Outcome): never {
  try {
    writeFileSync(`${files.outcome}.partial`, JSON.stringify(outcome));
    renameSync(`${files.outcome}.partial`, files.outcome);
  } catch (error) {
    if (isDiskFull(error)) process.exit(DISK_FULL_STATUS);
    try {
      writeSync(2, `could not write the result: ${describeError(error)}\n`);
    } finally {
      process.exit(NO_OUTCOME_STATUS);
    }
  }
  process.exit(outcome.ok ? 0 : 1);
}

process.on("uncaughtException", (error) => finish(failure(error)));
// A local runner says when to start: until it has told its guard of this process, nothing would stop it.
if (process.argv[3] === "--wait" && readFileSync(0).length === 0) process.exit(1);
finish(await runTask().catch(failure));
