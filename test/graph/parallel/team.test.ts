import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { InputError } from "#dist/graph/core/errors";
import { sharedInt32 } from "#dist/graph/core/shared";
import { Team } from "#dist/graph/parallel/team";
import * as kernels from "./fixtures/kernels.mjs";

const module = pathToFileURL(createRequire(import.meta.url).resolve("./fixtures/kernels.mjs")).href;
const add = { ...kernels.add, module };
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
