/** Shows a run's events on standard error: bars on a terminal, plain lines in a log. */
import type { MultiBar, SingleBar } from "cli-progress";
import { formatDuration, formatFigure, formatSize, plural, shorten } from "../format.js";
import type { RunEvent, TaskRecord } from "../record.js";
import { paint, printable } from "./terminal.js";

/** A log gets a task's progress this often. */
const LOG_MILLISECONDS = 10_000;
const BAR_WIDTH = 16;

interface Running {
  /** The first progress in its current unit, which the rate is counted from. */
  first?: { at: number; done: number; unit: string };
  loggedAt: number;
  bar?: SingleBar;
}

export class ProgressView {
  private readonly running = new Map<string, Running>();
  private readonly finished = new Set<string>();
  private total = 0;
  private nameWidth = 0;

  private constructor(
    private readonly quiet: boolean,
    private readonly bars: MultiBar | null,
  ) {}

  /** With `quiet`, only warnings and failures are shown. */
  static async open(quiet: boolean): Promise<ProgressView> {
    if (quiet || !process.stderr.isTTY || process.env.TERM === "dumb") return new ProgressView(quiet, null);
    const { MultiBar } = (await import("cli-progress")).default;
    const format = (_options: unknown, _params: unknown, { line }: { line: string }): string => line;
    return new ProgressView(
      quiet,
      new MultiBar({ format, clearOnComplete: true, forceRedraw: true, gracefulExit: false, linewrap: true }),
    );
  }

  show = (event: RunEvent): void => {
    if (event.type === "warning")
      this.print(
        `${paint("yellow", "warning:")} ${printable(`${event.task === undefined ? "" : `${event.task}: `}${event.message}`)}`,
      );
    else if (event.type === "task-finished") this.finish(event.record);
    else if (this.quiet) return;
    else if (event.type === "run-started") {
      this.total = event.tasks.length;
      this.nameWidth = Math.min(34, Math.max(...event.tasks.map((id) => id.length)));
    } else if (event.type === "task-started") this.start(event);
    else if (event.type === "task-progress") this.advance(event);
    else if (event.type === "task-waiting") this.print(printable(`${event.task}: ${event.reason}`));
    else if (event.type === "task-log") this.print(paint("dim", printable(`${event.task}: ${event.message}`)));
  };

  close(): void {
    this.bars?.update();
    this.bars?.stop();
  }

  private start({ task, cores, resumed }: RunEvent & { type: "task-started" }): void {
    const text = `${resumed ? "resumed from its checkpoint" : "started"} on ${plural(cores, "core")}`;
    const bar = this.running.get(task)?.bar ?? this.bars?.create(1, 0, { line: this.barLine(task, "starting") });
    this.running.set(task, { loggedAt: performance.now(), bar });
    if (bar === undefined || resumed) this.print(printable(`${task}: ${text}`));
  }

  private advance({ task, done, total, unit }: RunEvent & { type: "task-progress" }): void {
    const state = this.running.get(task);
    if (state === undefined) return;
    const now = performance.now();
    if (state.first?.unit !== unit || done < state.first.done) state.first = { at: now, done, unit };
    const rate = (done - state.first.done) / ((now - state.first.at) / 1000);
    const left = rate > 0 && total > done && total >= 1 ? `, ${formatDuration((total - done) / rate)} left` : "";
    const count = (value: number): string =>
      formatFigure(total < 1 ? value : total < 10 ? Math.floor(10 * value) / 10 : Math.round(value));
    const text = `${count(done)}/${count(total)} ${unit}${left}`;
    const filled = Math.round(BAR_WIDTH * Math.max(0, Math.min(1, done / total || 0)));
    state.bar?.update(0, {
      line: this.barLine(task, `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${text}`),
    });
    if (state.bar !== undefined || now - state.loggedAt < LOG_MILLISECONDS) return;
    state.loggedAt = now;
    this.print(printable(`${task}: ${text}`));
  }

  private barLine(task: string, text: string): string {
    const columns = process.stderr.columns || 80;
    const width = Math.max(10, Math.min(this.nameWidth, columns - 60));
    return printable(`${shorten(task, width).padEnd(Math.min(width, this.nameWidth))} ${text}`).slice(0, columns - 1);
  }

  private finish({ id, status, seconds, peakMemoryBytes, error }: TaskRecord): void {
    const bar = this.running.get(id)?.bar;
    if (bar !== undefined) this.bars?.remove(bar);
    this.running.delete(id);
    const count = paint("dim", `[${this.finished.add(id).size}/${this.total}]`);
    if (status === "failed") this.print(`${paint("red", "error:")} ${printable(`stage "${id}" failed: ${error}`)}`);
    else if (this.quiet || status === "skipped") return;
    else
      this.print(
        `${count} ${printable(id)}: ${status === "cached" ? "cached" : `${paint("green", "done")} in ${formatDuration(seconds)}, ${formatSize(peakMemoryBytes)}`}`,
      );
  }

  private print(line: string): void {
    if (this.bars?.isActive) this.bars.log(`${line}\n`);
    else process.stderr.write(`${line}\n`);
  }
}
