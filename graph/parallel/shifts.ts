/** A loop on threads that halts whenever a save is due, so that the save sees no chunk half done. */
import { type NumberArray, sharedInt32, sharedUint8 } from "../core/shared.js";
import type { Trail } from "../core/trail.js";
import type { Loop } from "./team.js";

/** Goes into the kernel's shared values. Null where nothing is saved. */
export type Shifts = { readonly taken: Uint8Array; readonly halt: Int32Array } | null;

export function shiftsFor(trail: Trail, chunkCount: number): Shifts {
  return trail.keeps && chunkCount > 1 ? { taken: sharedUint8(chunkCount), halt: sharedInt32(1) } : null;
}

/** Whether the kernel is to do this chunk now. */
export function takeChunk(shifts: Shifts, chunk: number): boolean {
  if (shifts === null) return true;
  if (shifts.taken[chunk] === 1 || Atomics.load(shifts.halt, 0) === 1) return false;
  shifts.taken[chunk] = 1;
  return true;
}

/** `arrays` are what the chunks change. */
export function runInShifts(
  loop: Loop,
  { shifts, count, argument }: { shifts: Shifts; count: number; argument?: number },
  trail: Trail,
  arrays: () => NumberArray[],
): void {
  if (shifts === null) {
    loop.run(count, argument);
    return;
  }
  const { taken, halt } = shifts;
  trail.enter("shifts", {}, () => [taken, ...arrays()]);
  for (let first = taken.indexOf(0); first >= 0; first = taken.indexOf(0, first)) {
    halt[0] = 0;
    loop.run(count, argument, () => {
      if (halt[0] === 0 && taken[first] === 1 && trail.due) Atomics.store(halt, 0, 1);
    });
    if (halt[0] === 1) trail.save();
  }
  trail.leave();
}
