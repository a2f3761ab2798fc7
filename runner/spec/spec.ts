/** A spec is what the user asked for: a file, read, with its parameters substituted and its shape checked. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { packageFolder } from "../package.js";
import type { Note } from "../record.js";
import { check } from "./check.js";
import { fromCmPlusPlus, isCmPlusPlus } from "./cm-plus-plus.js";
import { type Circumstances, chooseNotes, holds } from "./conditions.js";
import { type Faults, SpecError, suggest } from "./faults.js";
import { applyOverrides, checkOverrides, type Override } from "./overrides.js";
import { bindParams, substitute } from "./params.js";
import { decodeSpec, MAX_SPEC_BYTES, parseTree } from "./parse.js";
import { STAGE_KEYS, specSchema, stageSchema } from "./schema.js";
import { childOf, entriesOf, itemsOf, type Node, plain, textOf, treeOf } from "./tree.js";

export interface Spec {
  readonly name: string;
  /** The pipeline's file, unless it is a preset. */
  readonly path: string | null;
  /** The output folder, if it names one. */
  readonly out: string | undefined;
  readonly root: Node;
  readonly seed: number;
  /** The stages whose `when` holds. */
  readonly stages: ReadonlyMap<string, Node>;
  /** The names of the others. */
  readonly absent: ReadonlySet<string>;
  /** The notes that apply. */
  readonly notes: readonly Note[];
  /** As plain data, for the record. */
  readonly resolved: unknown;
}

export interface SpecOptions {
  /** Values for the pipeline's parameters. Text is read as `--set` reads it. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** What `pipeline` and paths in `set` are relative to. */
  readonly cwd?: string;
}

const presetFolder = join(packageFolder, "pipelines");

export function presetNames(): string[] {
  return readdirSync(presetFolder).map((file) => basename(file, ".yaml"));
}

/** The tree of a preset or a file, as it is written. */
export function readTree(pipeline: string, cwd: string): { tree: Node; path: string | null } {
  const preset = presetNames().includes(pipeline);
  const path = preset ? join(presetFolder, `${pipeline}.yaml`) : resolve(cwd, pipeline);
  const stat = statSync(path, { throwIfNoEntry: false });
  if (stat === undefined) {
    const hint = /[./\\]/.test(pipeline) ? "" : suggest(pipeline, presetNames());
    throw new SpecError(`${pipeline}: there is no such file or preset.${hint}`);
  }
  if (stat.isDirectory()) throw new SpecError(`${pipeline}: this is a folder; expected a pipeline`);
  if (stat.size > MAX_SPEC_BYTES)
    throw new SpecError(`${pipeline}: this file is over the limit of 1 MiB for a pipeline. Is it a network?`);
  const name = preset ? `${pipeline}.yaml` : pipeline;
  const placeAt = (line: number, column: number) => ({
    label: `${name}:${line}:${column}`,
    line,
    folder: dirname(path),
  });
  return { tree: parseTree(decodeSpec(readFileSync(path)), placeAt), path: preset ? null : path };
}

/** A pipeline that a command has put together. `label` stands for it in messages. */
export interface InlinePipeline {
  readonly label: string;
  readonly spec: { readonly name: string; readonly stages: Record<string, unknown>; readonly seed?: unknown };
}

export type Pipeline = string | InlinePipeline;
export const sourceOf = (pipeline: Pipeline): string => (typeof pipeline === "string" ? pipeline : pipeline.label);

export function readSpec(given: Pipeline, { set = {}, cwd = process.cwd() }: SpecOptions, faults: Faults): Spec {
  const pipeline = sourceOf(given);
  const { tree: written, path } =
    typeof given === "string"
      ? readTree(given, cwd)
      : { tree: treeOf(given.spec, { label: pipeline, line: 0, folder: cwd }), path: null };
  const tree = isCmPlusPlus(written) ? fromCmPlusPlus(written) : written;
  if (!(tree.value instanceof Map))
    throw new SpecError(`${tree.at.label}: expected a pipeline: a map with the key "stages"`);
  const { values, overrides } = bindParams(tree, set, cwd, faults);
  const body = new Map(entriesOf(tree));
  const expand = (node: Node): Node | undefined => substitute(node, values, faults);
  const chosen = chooseStages(childOf(tree, "stages"), overrides, { expand, set, faults });
  checkOverrides(overrides, chosen, faults);
  const notes = chooseNotes(childOf(tree, "notes"), { expand, set, faults });
  for (const [key, node] of body) {
    const value = ["params", "stages", "notes"].includes(key) ? node : expand(node);
    if (value === undefined || (key === "params" && value.value === null)) body.delete(key);
    else body.set(key, value);
  }
  if (set.seed !== undefined && values.has("seed")) body.set("seed", values.get("seed") as Node);
  const root: Node = { value: body, at: tree.at };
  check(root, specSchema, "a pipeline", faults);
  const nameNode = body.get("name");
  const name = nameNode === undefined ? basename(pipeline, extname(pipeline)) : textOf(nameNode);
  const plainOf = (nodes: Iterable<[string, Node | undefined]>) =>
    Object.fromEntries([...nodes].map(([key, node]) => [key, node && plain(node)]));
  const seed = Number(body.get("seed")?.value ?? 1);
  const { notes: _, ...kept } = plainOf(body);
  const resolved = { ...kept, name, seed, params: plainOf(values), stages: plainOf(chosen.stages) };
  const out = body.get("out");
  return { name, path, out: out && resolve(out.at.folder, textOf(out)), root, seed, ...chosen, notes, resolved };
}

const STAGE_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_-]{0,63}$/u;

/** A stage may be a list of alternatives, of which the first whose `when` holds is taken. */
function chooseStages(
  all: Node | undefined,
  overrides: readonly Override[],
  circumstances: Circumstances,
): Pick<Spec, "stages" | "absent"> {
  const { expand, faults } = circumstances;
  const stages = new Map<string, Node>();
  const absent = new Set<string>();
  for (const [name, node] of entriesOf(all)) {
    const keyAt = node.keyAt ?? node.at;
    if (!STAGE_NAME.test(name))
      faults.add(keyAt, `"${name}" cannot name a stage: use up to 64 letters, digits, - and _`);
    const twin = [...stages.keys()].find((other) => other.toLowerCase() === name.toLowerCase());
    if (twin !== undefined)
      faults.add(keyAt, `"${name}" and "${twin}" would share a folder on some systems. Rename one`);
    const alternative = itemsOf(node).find((one) => holds(one, circumstances));
    const written = alternative && expand(alternative);
    const stage = written?.value instanceof Map ? applyOverrides(name, written, overrides, faults) : written;
    if (stage === undefined) absent.add(name);
    else {
      // `with:` followed by nothing is an empty map to its writer.
      const entries = entriesOf(stage).filter(
        ([key, child]) => child.value !== null || child.broken || !(key in STAGE_KEYS),
      );
      const tidy = { ...stage, value: stage.value instanceof Map ? new Map(entries) : stage.value, keyAt };
      check(tidy, stageSchema, `stage "${name}"`, faults);
      stages.set(name, tidy);
    }
  }
  return { stages, absent };
}
