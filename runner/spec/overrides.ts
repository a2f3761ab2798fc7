/** `--set STAGE.PARAM=VALUE`: a value for one stage, over whatever the pipeline gives it. */
import { type Faults, suggest } from "./faults.js";
import { childOf, entriesOf, isScalar, itemsOf, type Node } from "./tree.js";

export interface Override {
  readonly stage: string;
  /** The parameter, and any keys inside it: `clusterer`, `resolution`. */
  readonly path: readonly string[];
  readonly value: Node;
}

/** These go beside `use`, unless the stage is given a parameter of that name. */
const SETTINGS = ["seed", "save", "retries", "timeout", "cores", "memory", "shards", "local", "slurm"];

export function applyOverrides(name: string, stage: Node, overrides: readonly Override[], faults: Faults): Node {
  let changed = stage;
  for (const { path, value } of overrides.filter((override) => override.stage === name)) {
    const [param] = path;
    const matrix = childOf(stage, "matrix");
    if (matrix !== undefined && itemsOf(matrix).some((row) => childOf(row, param) !== undefined))
      faults.add(value.at, `the matrix of "${name}" sets "${param}" for its cases. Change it there`);
    const beside = SETTINGS.includes(param) && childOf(childOf(stage, "with"), param) === undefined;
    changed = put(changed, beside ? path : ["with", ...path], value);
  }
  return changed;
}

function put(node: Node | undefined, [key, ...rest]: readonly string[], value: Node): Node {
  if (key === undefined) return { ...value, keyAt: value.at };
  // A method that was given by its name alone keeps that name beside its new parameter.
  const entries: [string, Node][] =
    node !== undefined && isScalar(node) && node.value !== null ? [["use", node]] : entriesOf(node);
  return { at: value.at, ...node, value: new Map(entries).set(key, put(childOf(node, key), rest, value)) };
}

export function checkOverrides(
  overrides: readonly Override[],
  { stages, absent }: { stages: ReadonlyMap<string, Node>; absent: ReadonlySet<string> },
  faults: Faults,
): void {
  for (const { stage, value } of overrides) {
    if (absent.has(stage))
      faults.add(value.at, `the stage "${stage}" is left out of this run, since its "when" does not hold`);
    else if (!stages.has(stage)) faults.add(value.at, `there is no stage "${stage}".${suggest(stage, stages.keys())}`);
  }
}
