/** The parts of a spec that exist only `when` something holds. */
import type { Note } from "../record.js";
import { check } from "./check.js";
import type { Faults } from "./faults.js";
import { conditionSchema } from "./schema.js";
import { childOf, itemsOf, type Node, textOf } from "./tree.js";

/** Substitutes the pipeline's parameters. */
export type Expand = (node: Node) => Node | undefined;

/** Whether the node has no `when`, or one that holds. */
export function holds(node: Node, expand: Expand, faults: Faults): boolean {
  const when = childOf(node, "when");
  const value = when && expand(when);
  if (value?.value instanceof Map) {
    check(value, conditionSchema, '"when"', faults);
    const [left, right] = itemsOf(childOf(value, "equal") ?? value);
    return right !== undefined && textOf(left) === textOf(right);
  }
  return when === undefined || (value !== undefined && !/^(false|no|off|0|null|)$/i.test(textOf(value)));
}

/** The notes that apply. `set` is what the command line gave. */
export function chooseNotes(
  list: Node | undefined,
  set: Readonly<Record<string, unknown>>,
  expand: Expand,
  faults: Faults,
): Note[] {
  return (list === undefined ? [] : itemsOf(list)).flatMap((item) => {
    const [say, unless] = [childOf(item, "say"), childOf(item, "unlessSet")];
    const text = say && expand(say);
    const overruled = unless !== undefined && itemsOf(unless).some((name) => set[textOf(name)] !== undefined);
    if (text === undefined || overruled || !holds(item, expand, faults)) return [];
    return { text: textOf(text), warning: childOf(item, "warning")?.value === true };
  });
}
