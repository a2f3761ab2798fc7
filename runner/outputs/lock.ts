/**
 * Lets one run at a time into an output folder, whatever their caches and machines, and with no help from the file
 * system's own locks. Each run takes the next number, by making a file that must not exist yet. The highest number is
 * never removed, so of two runs that find its holder gone, only one can follow it.
 */
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  attempt,
  describeProcess,
  HEARTBEAT_MILLISECONDS,
  isAlive,
  type Presence,
  thisProcess,
} from "../store/presence.js";

const POLL_MILLISECONDS = 100;
/** A turn's file is empty for a moment, between its making and its writing. */
const WRITING_MILLISECONDS = 5000;
const FREE = "free";

export interface Waiting {
  readonly signal?: AbortSignal;
  /** Called once, if another process has the folder. */
  readonly onWait?: (holder: string) => void;
}

const turnsIn = (folder: string): number[] =>
  readdirSync(folder).flatMap((name) => /^turn-(\d+)$/.exec(name)?.slice(1).map(Number) ?? []);

/** Returns the function that lets the next run in. */
export async function lockFolder(folder: string, { signal, onWait }: Waiting): Promise<() => void> {
  const pathOf = (turn: number): string => join(folder, `turn-${turn}`);
  for (let told = false; ; ) {
    signal?.throwIfAborted();
    mkdirSync(folder, { recursive: true });
    const last = Math.max(0, ...turnsIn(folder));
    const holder = holderOf(pathOf(last));
    if (holder !== undefined) {
      if (!told) onWait?.(holder);
      told = true;
      await sleep(POLL_MILLISECONDS);
      continue;
    }
    const path = pathOf(last + 1);
    if (!create(path)) continue;
    const turns = turnsIn(folder);
    for (const turn of turns) if (turn < Math.max(...turns)) rmSync(pathOf(turn), { force: true });
    if (Math.max(...turns) !== last + 1) continue;
    const beat = (): void => void attempt(() => `${utimesSync(path, new Date(), new Date())}`);
    const heartbeat = setInterval(beat, HEARTBEAT_MILLISECONDS).unref();
    return () => {
      clearInterval(heartbeat);
      // If this fails, the turn still ends with the process.
      attempt(() => `${writeFileSync(path, FREE)}`);
    };
  }
}

function create(path: string): boolean {
  try {
    writeFileSync(path, JSON.stringify(thisProcess()), { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

function holderOf(path: string): string | undefined {
  const text = attempt(() => readFileSync(path, "utf8"));
  const seen = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (text === undefined || seen === undefined || text === FREE) return undefined;
  try {
    const holder: Presence = { ...JSON.parse(text), seen_at: seen };
    return isAlive(holder) ? describeProcess(holder) : undefined;
  } catch {
    return Date.now() - seen < WRITING_MILLISECONDS ? "another process" : undefined;
  }
}
