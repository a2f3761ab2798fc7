/** A pipeline's parameters: their defaults, `--set`, and `${name}`. */
import { type Faults, SpecError, suggest } from "./faults.js";
import type { Override } from "./overrides.js";
import { parseTree } from "./parse.js";
import { childOf, entriesOf, isScalar, type Node, type Place, textOf, treeOf } from "./tree.js";

/** Undefined for an optional parameter that is not set. */
export type Values = Map<string, Node | undefined>;

/** The long form of a parameter has these keys and no other. */
const LONG_FORM = ["default", "description", "optional"];

export function declarationOf(node: Node): { value: Node | undefined; optional: boolean; description: string } {
  const entries = entriesOf(node);
  const long = entries.length > 0 && entries.every(([key]) => LONG_FORM.includes(key));
  const value = long ? childOf(node, "default") : node;
  const description = long ? childOf(node, "description") : undefined;
  return {
    value: value?.value === null ? undefined : value,
    optional: long && childOf(node, "optional")?.value === true,
    description: description === undefined ? "" : textOf(description),
  };
}

/** `seed` can be set on any pipeline, and so can STAGE.PARAM. */
export function bindParams(
  root: Node,
  set: Readonly<Record<string, unknown>>,
  cwd: string,
  faults: Faults,
): { values: Values; overrides: Override[] } {
  const declared = new Map(entriesOf(childOf(root, "params")));
  const values: Values = new Map();
  const overrides: Override[] = [];
  for (const [name, given] of Object.entries(set)) {
    const at: Place = { label: `--set ${name}`, line: 0, folder: cwd };
    const [stage, ...path] = name.split(".");
    const own = declared.has(name) || name === "seed";
    if (!own && path.length === 0)
      faults.add(
        at,
        `this pipeline has no parameter "${name}".${suggest(name, declared.keys())} A stage's own is set as --set STAGE.${name}=...`,
      );
    else if (given === "") faults.add(at, "the value is empty");
    else if (given !== undefined) {
      const value = typeof given === "string" ? parseValue(given, at) : treeOf(given, at);
      if (own) values.set(name, value);
      else overrides.push({ stage, path, value });
    }
  }
  for (const [name, node] of declared) {
    if (values.has(name)) continue;
    const { value, optional } = declarationOf(node);
    if (value !== undefined || optional) values.set(name, value && substitute(value, values, faults));
    else {
      if (set[name] !== "")
        faults.add(node.keyAt ?? node.at, `the parameter "${name}" must be set: add --set ${name}=...`);
      values.set(name, { value: null, at: node.at, broken: true });
    }
  }
  return { values, overrides };
}

/** Numbers, booleans, [lists] and {maps} are read as in YAML. Anything else is text, as it stands. */
function parseValue(text: string, at: Place): Node {
  if (/^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|true|false|\[.*\]|\{.*\})$/is.test(text)) {
    try {
      return { ...parseTree(text, () => at), text };
    } catch (error) {
      if (!(error instanceof SpecError) || error.message.includes("decimal comma")) throw error;
    }
  }
  return { value: text, at, text };
}

const REFERENCE = /\$(\$?)\{([^}]*)\}/g;

/**
 * Replaces each `${name}`; `$${` stands for `${`. A value that is nothing but a reference takes the parameter's type
 * and place. One that refers to an unset parameter is left out of its map or list.
 */
export function substitute(node: Node, values: Values, faults: Faults): Node | undefined {
  const { value } = node;
  if (Array.isArray(value)) return { ...node, value: value.flatMap((item) => substitute(item, values, faults) ?? []) };
  if (value instanceof Map) {
    const entries = [...value].map(([key, child]) => [key, substitute(child, values, faults)] as const);
    return { ...node, value: new Map(entries.filter((entry): entry is [string, Node] => entry[1] !== undefined)) };
  }
  if (typeof value !== "string" || !value.includes("${")) return node;
  const references = [...value.matchAll(REFERENCE)].filter((match) => match[1] === "");
  const unknown = references.find((match) => !values.has(match[2]));
  if (unknown !== undefined) {
    faults.add(node.at, `there is no parameter "${unknown[2]}" under params.${suggest(unknown[2], values.keys())}`);
    return { ...node, broken: true };
  }
  const given = references.map((match) => values.get(match[2]));
  if (given.includes(undefined)) return undefined;
  if (references[0]?.[0] === value) return { ...(given[0] as Node), keyAt: node.keyAt };
  const nested = references.find((_, i) => !isScalar(given[i] as Node));
  if (nested !== undefined) faults.add(node.at, `"${nested[2]}" is a list or a map, so it cannot be part of a text`);
  const text = value.replace(REFERENCE, (match, escaped, name) =>
    escaped ? match.slice(1) : textOf(values.get(name) as Node),
  );
  // A path is relative to wherever its start was written.
  const folder = references[0]?.index === 0 ? (given[0] as Node).at.folder : node.at.folder;
  return {
    ...node,
    value: text,
    text,
    at: { ...node.at, folder },
    broken: nested !== undefined || given.some((one) => one?.broken),
  };
}
