import { closeSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { setImmediate as yieldTurn } from "node:timers/promises";
import { writeAll } from "../../graph/formats/artifact.js";

/** Writes to `partial`, awaits `beforeRename`, and then renames it. */
export async function writeWhole(
  path: string,
  partial: string,
  pieces: Iterable<Uint8Array>,
  signal?: AbortSignal,
  beforeRename?: () => Promise<void>,
): Promise<void> {
  const file = openSync(partial, "w");
  try {
    try {
      let count = 0;
      for (const piece of pieces) {
        writeAll(file, piece);
        if (++count % 8 > 0) continue;
        await yieldTurn();
        signal?.throwIfAborted();
      }
    } finally {
      closeSync(file);
    }
    await beforeRename?.();
    mkdirSync(dirname(path), { recursive: true });
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}
