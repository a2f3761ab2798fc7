import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collect: (() => void) | undefined;

/** Frees unreachable memory now. V8 does not count shared buffers, so it would keep dead ones for long. */
export function collectGarbage(): void {
  if (collect === undefined) {
    setFlagsFromString("--expose-gc");
    // Otherwise another thread frees the buffers, some time after the call.
    setFlagsFromString("--no-concurrent-array-buffer-sweeping");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}
