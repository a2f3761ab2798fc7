/** The most memory that this process has held since a task began. */
import { readFileSync, writeFileSync } from "node:fs";

/** On Linux, `maxRSS` starts from the size of the process that this one was forked from. */
function highWaterMark(): number {
  try {
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? 0);
  } catch {
    return 1024 * process.resourceUsage().maxRSS;
  }
}

export class Peak {
  private readonly before: number;
  private seen = 0;

  /** Linux lets a process reset its mark. Elsewhere, a task that stays below an earlier one's has only its samples. */
  constructor(first: boolean) {
    try {
      if (!first) writeFileSync("/proc/self/clear_refs", "5");
      this.before = 0;
    } catch {
      this.before = highWaterMark();
    }
  }

  sample(): void {
    this.seen = Math.max(this.seen, process.memoryUsage.rss());
  }

  get bytes(): number {
    this.sample();
    const mark = highWaterMark();
    return mark > this.before ? mark : this.seen;
  }
}
