/**
 * A copy of anything that structured cloning takes, with some of its objects replaced. `swap` sees each object once,
 * and returns what stands for it, or undefined to look inside. An object that is there twice stays one object.
 */
export function substitute(value: unknown, swap: (part: object) => object | undefined): unknown {
  const copies = new Map<object, object>();
  const begin = <T extends object>(part: object, copy: T): T => {
    copies.set(part, copy);
    return copy;
  };
  const visit = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null) return part;
    const known = copies.get(part) ?? swap(part);
    if (known !== undefined) return begin(part, known);
    if (Array.isArray(part)) {
      const copy = begin(part, part.slice());
      for (let i = 0; i < copy.length; i++) if (typeof copy[i] === "object") copy[i] = visit(copy[i]);
      return copy;
    }
    if (part instanceof Map) {
      const copy = begin(part, new Map());
      for (const [key, item] of part) copy.set(visit(key), visit(item));
      return copy;
    }
    if (part instanceof Set) {
      const copy = begin(part, new Set());
      for (const item of part) copy.add(visit(item));
      return copy;
    }
    if (Object.prototype.toString.call(part) !== "[object Object]") return begin(part, part);
    const copy = begin<Record<string, unknown>>(part, { ...part });
    for (const key of Object.keys(copy)) copy[key] = visit(copy[key]);
    return copy;
  };
  return visit(value);
}
