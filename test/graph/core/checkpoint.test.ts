import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Checkpoint } from "#dist/graph/core/checkpoint";
import { sharedInt32 } from "#dist/graph/core/shared";
import { workspace } from "../../support/cli";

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
