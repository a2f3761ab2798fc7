import { execaSync } from "execa";
import { mustRun } from "./peers";

const PYTHON = "/usr/bin/python3";

/** Whether Debian's Python has this module. If it has not, tests that compare with it are skipped, or fail in CI. */
export const hasPython = (module) =>
  mustRun || execaSync(PYTHON, ["-c", `import ${module}`], { reject: false }).exitCode === 0;

/** Runs a script that defines `answer(case)`, on each of the cases. */
export function python(script, cases) {
  const program = `import json, sys\n${script}\nprint(json.dumps([answer(case) for case in json.load(sys.stdin)]))`;
  return JSON.parse(execaSync(PYTHON, ["-W", "ignore", "-c", program], { input: JSON.stringify(cases) }).stdout);
}
