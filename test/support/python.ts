import { execaSync } from "execa";

const PYTHON = "/usr/bin/python3";

/** Whether Debian's Python has this module. Tests that compare with it are skipped elsewhere, but never in CI. */
export const hasPython = (module) =>
  Boolean(process.env.CI) || execaSync(PYTHON, ["-c", `import ${module}`], { reject: false }).exitCode === 0;

/** Runs a script that defines `answer(case)`, on each of the cases. */
export function python(script, cases) {
  const program = `import json, sys\n${script}\nprint(json.dumps([answer(case) for case in json.load(sys.stdin)]))`;
  return JSON.parse(execaSync(PYTHON, ["-W", "ignore", "-c", program], { input: JSON.stringify(cases) }).stdout);
}
