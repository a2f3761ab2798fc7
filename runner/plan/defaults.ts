/** A pipeline's `defaults`: parameters for every stage or clusterer that runs a given method. */
import type { Faults } from "../spec/faults.js";
import { childOf, entriesOf, itemsOf, type Node, type Place, plain, textOf } from "../spec/tree.js";
import type { Catalogue, Found } from "./catalogue.js";

type Entries = readonly (readonly [string, Node])[];

export class Defaults {
  /** Values that a method had no parameter for, by the place where they were written, and why. */
  private readonly passedOver = new Map<Place, string>();
  private readonly used = new Set<Place>();

  constructor(
    private readonly list: Node | undefined,
    private readonly catalogue: Catalogue,
    private readonly faults: Faults,
  ) {}

  /** The values for a stage that has these parameters written for it. */
  async for(target: Found, written: Entries): Promise<[string, Node][]> {
    const { definition } = target.implementation;
    const values: [string, Node][] = [];
    for (const item of this.list === undefined ? [] : itemsOf(this.list)) {
      const use = childOf(item, "use");
      if (use === undefined)
        this.faults.add(item.at, 'an item of "defaults" needs "use", to say which method it is for');
      const named = use === undefined || use.value === "none" ? undefined : await this.catalogue.find(use, this.faults);
      const offered = entriesOf(item).filter(([name]) => name !== "use");
      if (named === undefined || !isSameMethod(named, target, written, offered)) continue;
      for (const [name, node] of offered) {
        if (Object.hasOwn(definition.params ?? {}, name)) values.push([name, node]);
        else this.passedOver.set(node.at, `${textOf(use as Node)} has no parameter "${name}"`);
      }
    }
    return values;
  }

  /** Notes which of the values given to a stage it runs with. */
  markUsed(given: ReadonlyMap<string, Node>, params: Record<string, unknown>): void {
    for (const [name, node] of given) if (params[name] !== undefined) this.used.add(node.at);
  }

  /** A value that changes nothing would let its writer believe that it did. */
  reportUnused(): void {
    for (const [at, cause] of this.passedOver)
      if (!this.used.has(at)) this.faults.add(at, `${cause}, and nothing else in this pipeline uses that value`);
  }
}

/** `leiden` is `leiden-cpm` but not `leiden-mod`: they must agree on all that an alias sets, the offered values aside. */
function isSameMethod(named: Found, target: Found, written: Entries, offered: Entries): boolean {
  if (named.implementation.use !== target.implementation.use) return false;
  const declared = target.implementation.definition.params ?? {};
  const valueIn = (entries: Entries, name: string): unknown => {
    const node = entries.findLast(([other]) => other === name)?.[1];
    return node === undefined ? declared[name]?.default : plain(node);
  };
  return [...named.defaults, ...target.defaults]
    .filter(([name]) => !offered.some(([other]) => other === name))
    .every(([name]) => valueIn(named.defaults, name) === valueIn([...target.defaults, ...written], name));
}
