import { expect, it } from "vitest";
import { PieceQueue } from "#dist/graph/connectivity/piece-queue";
import { Random } from "#dist/graph/core/random";

it("always hands out the largest piece that waits, also of those put back meanwhile", () => {
  const random = new Random(1);
  const queue = new PieceQueue(PieceQueue.allocate(100_000));
  const waiting = [];
  const push = (size) => {
    const from = random.below(1000);
    const piece = { from, to: from + size, seed: random.uint32(), state: random.below(3) - 1 };
    waiting.push(piece);
    queue.push(piece);
  };
  for (let i = 0; i < 50; i++) push(2 + random.below(500));
  const work = (piece) => {
    const size = piece.to - piece.from;
    expect(size).toBe(Math.max(...waiting.map(({ from, to }) => to - from)));
    expect(
      waiting.splice(
        waiting.findIndex(({ seed }) => seed === piece.seed),
        1,
      ),
    ).toEqual([piece]);
    if (size > 100) for (const part of [size >> 2, size >> 1]) push(part);
  };
  queue.drain(work, () => {});
  expect(waiting).toEqual([]);
});
