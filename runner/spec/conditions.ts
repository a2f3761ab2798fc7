/** The parts of a spec that exist only `when` something holds. */
import type { Note } from "../record.js";
import { check } from "./check.js";
import type { Faults } from "./faults.js";
import { conditionSchema } from "./schema.js";
import { childOf, entriesOf, itemsOf, type Node, textOf } from "./tree.js";

export interface Circumstances {
  /** Substitutes the pipeline's parameters. */
  readonly expand: (node: Node) => Node | undefined;
  /** What `--set` gave. */
  readonly set: Readonly<Record<string, unknown>>;
  readonly faults: Faults;
}

/** Whether the node has no `when`, or one that holds. */
export function holds(node: Node, { expand, set, faults }: Circumstances): boolean {
  const when = childOf(node, "when");
  const value = when && expand(when);
  if (!(value?.value instanceof Map))
    return when === undefined || (value !== undefined && !/^(false|no|off|0|null|)$/i.test(textOf(value)));
  check(value, conditionSchema, '"when"', faults);
  return entriesOf(value).every(([test, list]) => {
    const texts = itemsOf(list).map(textOf);
    if (test === "equal") return texts.length === 2 && texts[0] === texts[1];
    return texts.every((name) => (set[name] !== undefined) === (test === "set"));
  });
}

/** The notes that apply. */
export function chooseNotes(list: Node | undefined, circumstances: Circumstances): Note[] {
  return (list === undefined ? [] : itemsOf(list)).flatMap((item) => {
    const say = childOf(item, "say");
    const text = say && circumstances.expand(say);
    if (text === undefined || !holds(item, circumstances)) return [];
    return { text: textOf(text), warning: childOf(item, "warning")?.value === true };
  });
}
