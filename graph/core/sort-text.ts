/** Sorts texts by their bytes: a radix sort from the first byte on, which passes over what a range has in common. */
import type { TextLabels } from "./types.js";

const FEWEST_FOR_RADIX = 24;
/** A digit is a byte plus one, or 0 after the end. */
const DIGITS = 257;

export function textOrder({ bytes, offsets }: Pick<TextLabels, "bytes" | "offsets">): Int32Array {
  const count = offsets.length - 1;
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  const spare = new Int32Array(count);
  const digits = new Uint16Array(count);
  const next = new Int32Array(DIGITS);

  /** The first place, from `depth` on and below `limit`, at which two texts differ or one ends. */
  const parting = (a: number, b: number, depth: number, limit: number): number => {
    const [left, right] = [offsets[a], offsets[b]];
    const end = Math.min(limit, offsets[a + 1] - left, offsets[b + 1] - right);
    let at = depth;
    while (at < end && bytes[left + at] === bytes[right + at]) at++;
    return at;
  };
  const digitOf = (text: number, depth: number): number =>
    offsets[text] + depth < offsets[text + 1] ? bytes[offsets[text] + depth] + 1 : 0;
  const insert = (from: number, to: number, depth: number): void => {
    for (let i = from + 1; i < to; i++) {
      const text = order[i];
      let at = i;
      for (; at > from; at--) {
        const place = parting(text, order[at - 1], depth, 2 ** 31 - 1);
        if (digitOf(text, place) >= digitOf(order[at - 1], place)) break;
        order[at] = order[at - 1];
      }
      order[at] = text;
    }
  };
  const open: number[] = [0, count, 0];
  const deal = (from: number, to: number, known: number): void => {
    let depth = 2 ** 31 - 1;
    for (let i = from + 1; i < to && depth > known; i++) depth = parting(order[from], order[i], known, depth);
    next.fill(0);
    for (let i = from; i < to; i++) digits[i] = digitOf(order[i], depth);
    for (let i = from; i < to; i++) next[digits[i]]++;
    for (let digit = 0, start = from; digit < DIGITS; digit++) {
      const size = next[digit];
      if (digit > 0 && size > 1) open.push(start, start + size, depth + 1);
      next[digit] = start;
      start += size;
    }
    for (let i = from; i < to; i++) spare[next[digits[i]]++] = order[i];
    order.set(spare.subarray(from, to), from);
  };
  while (open.length > 0) {
    const [depth, to, from] = [open.pop(), open.pop(), open.pop()] as number[];
    (to - from < FEWEST_FOR_RADIX ? insert : deal)(from, to, depth);
  }
  return order;
}
