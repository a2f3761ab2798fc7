import { expect, it } from "vitest";
import { deriveSeed, Random } from "#dist/graph/core/random";

it("shuffles uniformly, also on the first draws of neighbouring seeds", () => {
  const counts = new Map();
  for (let seed = 0; seed < 24_000; seed++) {
    const items = [0, 1, 2, 3];
    new Random(seed).shuffle(items);
    counts.set(items.join(), (counts.get(items.join()) ?? 0) + 1);
  }
  expect(counts.size).toBe(24);
  const chiSquare = [...counts.values()].reduce((sum, count) => sum + (count - 1000) ** 2 / 1000, 0);
  expect(chiSquare).toBeLessThan(49.7); // the 99.9th percentile at 23 degrees of freedom
});

it("tells seeds and units apart, beyond 32 bits too", () => {
  const values = [0, 1, 2, 3, 2 ** 32, 2 ** 32 + 1, 2 ** 52];
  expect(new Set(values.flatMap((seed) => values.map((unit) => deriveSeed(seed, unit)))).size).toBe(49);
  expect(new Set(values.map((seed) => new Random(seed).float())).size).toBe(7);
});
