import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { Checkpoint } from "#dist/graph/core/checkpoint";
import { sharedInt32 } from "#dist/graph/core/shared";
import { root, workspace } from "../../support/cli";

it("gives back a saved value, and takes a torn or damaged one as absent", () => {
  const { folder, path } = workspace();
  const checkpoint = new Checkpoint({ directory: folder, intervalSeconds: 0 });
  checkpoint.save("a/b", { done: 2, groupOf: sharedInt32(3).fill(7) });
  expect(checkpoint.load("a/b")).toEqual({ done: 2, groupOf: Int32Array.of(7, 7, 7) });
  const file = path(readdirSync(folder)[0]);
  const bytes = readFileSync(file);
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 1)]) {
      writeFileSync(file, damaged);
      expect(checkpoint.load("a/b")).toBeUndefined();
    }
  }
});

it("replays what every writer of a journal recorded, and writes nothing before a write is due", () => {
  const directory = workspace().folder;
  const open = (intervalSeconds) => new Checkpoint({ directory, intervalSeconds });
  open(0).journal("clusters").append(1);
  open(0).journal("clusters").append(2);
  open(0).journal("cluster").append(3);
  open(3600).journal("clusters").append(4);
  expect([...open(0).replay("clusters")].sort()).toEqual([1, 2]);
});

it("streams large arrays of every kind, and notices damage in them", () => {
  const { folder, path } = workspace();
  const checkpoint = new Checkpoint({ directory: folder, intervalSeconds: 0 });
  const long = Float64Array.from({ length: 200_000 }, (_, i) => i / 3).subarray(7);
  const value = { long, again: long, rest: new Map([[1, [Buffer.alloc(5000, 1), new BigInt64Array(900).fill(-2n)]]]) };
  checkpoint.save("v", value);
  const loaded = checkpoint.load("v");
  expect([loaded.long.join() === long.join(), loaded.again === loaded.long, loaded.rest]).toEqual([
    true,
    true,
    value.rest,
  ]);
  const bytes = readFileSync(path("v.state"));
  for (const damaged of [bytes.subarray(0, -1), bytes.subarray(0, 9000), bytes.with(9000, bytes[9000] ^ 1)]) {
    writeFileSync(path("v.state"), damaged);
    expect(checkpoint.load("v")).toBeUndefined();
  }
});

it("reads the files of version 1", () => {
  const checkpoint = new Checkpoint({ directory: `${root}/test/graph/core/fixtures/checkpoint-1`, intervalSeconds: 0 });
  expect(checkpoint.load("value")).toEqual({ done: 2, groupOf: Int32Array.of(7, 8, 9), fixed: new Map([[1, 0]]) });
  expect([...checkpoint.replay("clusters")]).toEqual([[0, [3, 4]]]);
});

it("waits 25 times as long as the last save took", () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const checkpoint = new Checkpoint({ directory: workspace().folder, intervalSeconds: 5 });
  const dueAt = (time) => now.mockReturnValue(time) && checkpoint.due;
  const before = [dueAt(4999), dueAt(5000)];
  now.mockReturnValueOnce(5000).mockReturnValue(7000);
  checkpoint.save("slow", 1);
  const after = [dueAt(56_999), dueAt(57_000)];
  now.mockRestore();
  expect([...before, ...after]).toEqual([false, true, false, true]);
});
