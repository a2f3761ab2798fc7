import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { InputError } from "#dist/graph/core/errors";
import { sharedInt32 } from "#dist/graph/core/shared";
import { Team } from "#dist/graph/parallel/team";
import { endingWith, FAR_EDGES } from "../../support/far";
import * as kernels from "./fixtures/kernels.mjs";

const module = pathToFileURL(createRequire(import.meta.url).resolve("./fixtures/kernels.mjs")).href;
const add = { ...kernels.add, module };
const echo = { ...kernels.echo, module };
const meet = { ...kernels.meet, module };

function teamOf(size) {
  const team = new Team(size);
  onTestFinished(() => team.close());
  return team;
}

it("runs every chunk of every phase exactly once", () => {
  const team = teamOf(4);
  team.run(meet, { arrived: sharedInt32(2), threads: 4 }, 4);
  const sums = sharedInt32(10);
  const expected = new Int32Array(10);
  const loop = team.prepare(add, sums);
  for (let phase = 0; phase < 5000; phase++) {
    loop.run(phase % 11, phase);
    for (let index = 0; index < phase % 11; index++) expected[index] += phase;
  }
  expect([...sums]).toEqual([...expected]);
});

it("throws another thread's error in the caller, and can go on", () => {
  const team = teamOf(3);
  const fail = () => team.run(meet, { arrived: sharedInt32(2), threads: 3, action: "throw" }, 3);
  expect(fail).toThrow(InputError);
  expect(fail).toThrow("edges.tsv:3  bad line");
  const sums = sharedInt32(3);
  team.prepare(add, sums).run(3, 7);
  expect([...sums]).toEqual([7, 7, 7]);
});

it("does not wait for a thread that has exited", () => {
  expect(() => teamOf(2).run(meet, { arrived: sharedInt32(2), threads: 2, action: "exit" }, 2)).toThrow("exited");
});

it("adds threads to a loop that is under way, and to the next", () => {
  const team = teamOf(1);
  const loop = team.prepare(echo, { arrived: sharedInt32(2), threads: 3 });
  team.growTo(3);
  team.growTo(2);
  expect(new Set(loop.run(3).map(({ thread }) => thread))).toEqual(new Set([0, 1, 2]));
  loop.release();
  team.growTo(4);
  expect(new Set(team.run(echo, { arrived: sharedInt32(2), threads: 4 }, 4).map(({ thread }) => thread)).size).toBe(4);
});

const throughAThread = (value) =>
  teamOf(2)
    .run(echo, { arrived: sharedInt32(2), threads: 2, value }, 2)
    .find(({ thread }) => thread === 1).value;

it.for(FAR_EDGES)("sends the arrays of %i edges to a thread and back, whole and without a copy", (edges, context) => {
  const whole = endingWith(Int32Array.of(7, 8), 2 * edges, context);
  const back = throughAThread({ whole, inside: [new Map([["tail", whole.subarray(-2)]])] });
  expect([back.whole.length, back.whole.at(-1)]).toEqual([2 * edges, 8]);
  whole[whole.length - 1] = 9;
  expect([...back.inside[0].get("tail")]).toEqual([7, 9]);
});

it("sends all else as structured cloning does", () => {
  const shared = sharedInt32(4).fill(5);
  const views = [shared, new DataView(shared.buffer, 4, 4), new BigInt64Array(shared.buffer), Float32Array.of(1)];
  const value = { views, again: shared, set: new Set([shared]), date: new Date(0), none: null, pattern: /a/ };
  value.self = value;
  const back = throughAThread(value);
  expect(back).toEqual(structuredClone(value));
  expect([back.self === back, back.again === back.views[0], back.set.has(back.again)]).toEqual([true, true, true]);
});

it("sends a view of a buffer that is too large to copy", () => {
  const tail = new Int32Array(2 ** 30 + 2).subarray(-2).fill(3);
  expect([...throughAThread(tail)]).toEqual([3, 3]);
});
