import type { Faults } from "../spec/faults.js";
import { childOf, isScalar, type Node, textOf } from "../spec/tree.js";
import { parseDuration, parseSize } from "../spec/units.js";
import type { TaskSettings } from "./types.js";

export function settingsOf(stage: Node, faults: Faults): TaskSettings {
  const number = (key: string): number | undefined => childOf(stage, key)?.value as number | undefined;
  const measure = (key: string, parse: (text: string) => number | undefined, example: string): number | undefined => {
    const node = childOf(stage, key);
    if (node === undefined || node.broken || !isScalar(node)) return undefined;
    return parse(textOf(node)) || faults.add(node.at, `"${key}" must be like ${example}; found "${textOf(node)}"`);
  };
  return {
    retries: number("retries") ?? 0,
    timeoutSeconds: measure("timeout", parseDuration, "90s, 30m or 2h"),
    cores: number("cores"),
    memoryBytes: measure("memory", parseSize, "512M or 16G"),
  };
}
