import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { Random } from "#dist/graph/core/random";
import { resultsIn, workspace } from "../support/cli";
import { asText, lumpyEdges } from "../support/graphs";
import { processesWith } from "../support/processes";

it.skipIf(process.platform !== "linux")(
  "ends with the bytes of an undisturbed run after 60 kills at seeded moments",
  async () => {
    const random = new Random(7);
    const { wellknit, path, folder, exists } = workspace({ "e.tsv": asText(lumpyEdges(random, 6000).edges) });
    const args = ["run", "cm", "--set", "network=e.tsv", "--set", "method=leiden-mod", "--out", "o"];
    const env = { WELLKNIT_CHECKPOINT_SECONDS: "0.01" };
    const began = performance.now();
    await wellknit([...args, "--out", "calm", "--cache", "other"], { env });
    const span = performance.now() - began;
    const expected = resultsIn(path("calm"));
    let [kills, resumed, finished] = [0, 0, 0];
    for (let ended = false; kills < 60 || !ended; ) {
      const runner = wellknit(args, { env });
      await Promise.race([runner, sleep(span * (0.1 + 0.45 * random.float()))]);
      const children = processesWith(`${folder}/.wellknit/tasks`);
      try {
        const child = random.below(3) === 0 && children.length > 0;
        if (kills < 60) process.kill(child ? children[0] : runner.pid, random.below(4) === 0 ? "SIGTERM" : "SIGKILL");
      } catch {
        // It had just ended.
      }
      const { exitCode, stderr } = await runner;
      expect(stderr).not.toMatch(/^\s+at /m);
      if (exitCode === 1) expect(stderr).toContain("killed by SIG");
      resumed += stderr.includes("resumed from its checkpoint");
      ended = exitCode === 0;
      kills += !ended;
      if (exists("o")) expect(expected).toMatchObject(resultsIn(path("o")));
      if (!ended) continue;
      expect(resultsIn(path("o"))).toEqual(expected);
      finished++;
      for (const name of ["o", ".wellknit"]) rmSync(path(name), { recursive: true });
    }
    expect(Math.min(resumed, finished)).toBeGreaterThan(0);
  },
  400_000,
);
