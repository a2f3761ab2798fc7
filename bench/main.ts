/** `npm run bench`: prints tables of wellknit beside its peers. Run it while nothing else does. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { readNetwork } from "../graph/formats/read-network.js";
import { wholeNumber } from "../runner/cli/options.js";
import { formatFigure, formatSize } from "../runner/format.js";
import { defaultBase, lift, pairsFile } from "./inputs.js";
import { Bench } from "./measure.js";
import { SUITES } from "./suites.js";

const options = new Command("npm run bench --")
  .option("--network <file>", "the network to start from (default: a generated one)")
  .option("--copies <n>", "how many times to enlarge it", wholeNumber, 24)
  .option("--repeats <n>", "the runs to take each median of", wholeNumber, 3)
  .option("--small <files...>", "networks for bayan", [])
  .option("--medium <file>", "a network for sbm-fit")
  .option("--folder <dir>", "where to keep the inputs (default: a temporary folder)")
  .addOption(
    new Option("--suites <names...>").choices(Object.keys(SUITES)).default(["large", "methods", "bayan", "shapes"]),
  )
  .parse()
  .opts<{
    network?: string;
    copies: number;
    repeats: number;
    small: string[];
    medium?: string;
    folder?: string;
    suites: (keyof typeof SUITES)[];
  }>();

const folder = options.folder === undefined ? mkdtempSync(join(tmpdir(), "wellknit-bench-")) : resolve(options.folder);
mkdirSync(folder, { recursive: true });
try {
  const base =
    options.network === undefined
      ? defaultBase()
      : (await readNetwork({ path: options.network, name: options.network })).graph;
  const bench = new Bench(folder, options.repeats);
  const lifted = (copies: number, prefix = ""): string =>
    pairsFile(
      join(folder, `lift-${base.edgeCount}x${copies}${prefix && "-text"}.tsv`),
      (emit) => lift(base, copies, emit),
      prefix,
    );
  const needsYardstick = options.suites.some((name) => ["large", "methods", "bayan"].includes(name));
  const peerLeiden = needsYardstick ? await bench.peer("igraph-leiden", lifted(options.copies)) : null;
  const yardstick = peerLeiden?.seconds ?? Number.NaN;
  console.log(
    `${availableParallelism()} cores (${cpus()[0].model}), ${formatSize(totalmem())}, Node ${process.versions.node}`,
  );
  console.log(
    `${formatFigure(base.nodeCount)} nodes and ${formatFigure(base.edgeCount)} edges, times ${options.copies}. Y = ${yardstick.toFixed(1)} s`,
  );
  for (const name of options.suites) {
    console.log(`\n${name}\n`);
    let head = true;
    for await (const cells of SUITES[name]({
      ...options,
      medium: options.medium,
      bench,
      base,
      lifted,
      yardstick,
      peerLeiden,
    })) {
      console.log(`| ${cells.join(" | ")} |${head ? `\n|${" --- |".repeat(cells.length)}` : ""}`);
      head = false;
    }
  }
} finally {
  if (options.folder === undefined) rmSync(folder, { recursive: true, force: true });
}
