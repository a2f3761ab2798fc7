/** Each suite yields the rows of one table, its head first. */
import { renameSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { Random } from "../graph/core/random.js";
import type { Graph } from "../graph/core/types.js";
import { readNetwork } from "../graph/formats/read-network.js";
import { formatFigure } from "../runner/format.js";
import { packageFolder } from "../runner/package.js";
import type { TaskRecord } from "../runner/record.js";
import { lift, pairsFile, SHAPES } from "./inputs.js";
import type { Bench, Measured, Run } from "./measure.js";

export interface Setting {
  readonly bench: Bench;
  readonly base: Graph;
  readonly copies: number;
  /** The base lifted this many times. */
  readonly lifted: (copies: number, prefix?: string) => string;
  /** The seconds of igraph's Leiden on the large network. */
  readonly yardstick: number;
  readonly peerLeiden: Awaited<ReturnType<Bench["peer"]>>;
  /** Networks for bayan, and one for sbm-fit. */
  readonly small: string[];
  readonly medium: string | undefined;
}

type Suite = (setting: Setting) => AsyncGenerator<string[]>;

const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} s`;
const megabytes = (bytes: number): string => `${formatFigure(Math.round(bytes / 1e6))} MB`;
const graphFrom = (file: string) => ({ graph: { use: "clean", with: { file }, save: false } });
const onGraph = (use: string, params = {}) => ({ use, in: { graph: "graph" }, with: params });
const onClusters = (use: string, from: string, params = {}) => ({ use, in: { clustering: from }, with: params });
const HEAD = ["Job", "Time", "In Y", "Peak memory", "Quality", "Peer in the same run", "Times faster"];

function row(
  { yardstick }: Setting,
  job: string,
  ours: TaskRecord | Measured,
  figure?: string,
  peer?: [string, Setting["peerLeiden"]],
): string[] {
  const quality = figure === undefined ? "" : `${figure} ${formatFigure((ours as TaskRecord).summary[figure])}`;
  const theirs = peer?.[1];
  return [
    job,
    seconds(ours.seconds),
    (ours.seconds / yardstick).toFixed(3),
    megabytes("bytes" in ours ? ours.bytes : ours.peakMemoryBytes),
    quality,
    peer === undefined
      ? ""
      : `${peer[0]}: ${theirs ? `${seconds(theirs.seconds)}${theirs.quality === null ? "" : `, ${formatFigure(theirs.quality)}`}` : "no result"}`,
    theirs ? (theirs.seconds / ours.seconds).toFixed(1) : "",
  ];
}

const large: Suite = async function* (setting) {
  const { bench, lifted, copies } = setting;
  const file = lifted(copies);
  const stages = {
    ...graphFrom(file),
    clusters: onGraph("leiden-cpm"),
    modular: onGraph("leiden-mod", { iterations: 1 }),
    ...Object.fromEntries(["cm", "wcc", "stats"].map((use) => [use, onClusters(use, "clusters")])),
    ...Object.fromEntries(["cm", "wcc"].map((use) => [`${use}-modular`, onClusters(use, "modular")])),
  };
  const stage = (name: string): Promise<TaskRecord> => bench.stage(stages, name);
  yield HEAD;
  yield row(setting, "`clean`", await stage("graph"), undefined, [
    "igraph Read_Ncol",
    await bench.peer("igraph-read", file),
  ]);
  const leiden = await stage("clusters");
  yield row(setting, "`leiden`, CPM 0.01", leiden, "cpm", ["igraph", setting.peerLeiden]);
  yield row(setting, "the same", leiden, "cpm", ["leidenalg", await bench.peer("leidenalg", file)]);
  yield row(setting, "`leiden`, modularity, 1 iteration", await stage("modular"), "modularity", [
    "igraph",
    await bench.peer("igraph-modularity", file),
  ]);
  for (const name of ["cm", "wcc", "stats"]) yield row(setting, `\`${name}\``, await stage(name), "coverage11");
  for (const name of ["cm", "wcc"])
    yield row(setting, `\`${name}\` from modularity`, await stage(`${name}-modular`), "coverage11");
  yield row(setting, "`clean`, text ids", await bench.stage(graphFrom(lifted(copies, "10.1000/paper.")), "graph"));
  const network = ["--set", `network=${file}`];
  yield row(setting, "The `cm` preset, cold", await bench.typical(() => bench.run("cm", network, true)));
  yield row(setting, "The same, cached", await bench.typical(() => bench.run("cm", network)));
  const clustering = ["--set", `clustering=${keepClustering(bench)}`];
  yield row(
    setting,
    "The `reccs` preset, given a clustering",
    await bench.typical(() => bench.run("reccs", [...network, ...clustering], true)),
  );
};

/** Moves the last run's first clustering out of the way of the next cold run. */
function keepClustering({ folder }: Bench): string {
  renameSync(join(folder, "out/clusters/clustering.tsv"), join(folder, "clustering.tsv"));
  return "clustering.tsv";
}

const methods: Suite = async function* (setting) {
  const { bench, lifted, medium } = setting;
  const file = lifted(1);
  const stages = {
    ...graphFrom(file),
    modular: onGraph("leiden-mod"),
    wcc: onClusters("wcc", "modular"),
    ikc: onGraph("ikc"),
    mcl: onGraph("mcl"),
    infomap: onGraph("infomap", { twoLevel: true }),
  };
  yield HEAD;
  yield row(
    setting,
    "The `cm` preset, cold",
    await bench.typical(() => bench.run("cm", ["--set", `network=${file}`], true)),
  );
  yield row(setting, "`wcc` from modularity", await bench.stage(stages, "wcc"), "coverage11");
  yield row(setting, "`ikc`", await bench.stage(stages, "ikc"), "coverage11");
  yield row(setting, "`infomap`, two levels", await bench.stage(stages, "infomap"), "codelength");
  yield row(setting, "`mcl`", await bench.stage(stages, "mcl"), "clusters", ["mcl", await bench.peer("mcl", file)]);
  const other = await plainCopy(bench, medium ?? join(packageFolder, "examples/network.tsv"));
  const fit = await bench.stage({ ...graphFrom(other), fit: onGraph("sbm-fit") }, "fit");
  yield row(setting, `\`sbm-fit\` on ${basename(other, ".tsv")}`, fit, "descriptionLength", [
    "graph-tool",
    await bench.peer("graph-tool", other),
  ]);
};

/** Any network as pairs of 0..n-1, which every peer reads. */
async function plainCopy({ folder }: Bench, path: string): Promise<string> {
  const { graph } = await readNetwork({ path, name: path });
  return pairsFile(join(folder, `${basename(path).split(".")[0]}.tsv`), (emit) => lift(graph, 1, emit));
}

const bayan: Suite = async function* (setting) {
  const { bench, small } = setting;
  const generated = (): string[] =>
    [30, 45].map((nodes) =>
      pairsFile(join(bench.folder, `random-${nodes}.tsv`), (emit) => {
        const random = new Random(nodes);
        for (let node = 1; node < nodes; node++)
          for (let i = 0; i < 2; i++) emit(node, Math.max(0, node - 1 - random.below(8)));
      }),
    );
  yield HEAD;
  for (const path of small.length > 0 ? small : generated()) {
    const file = await plainCopy(bench, path);
    const ours = await bench.stage({ ...graphFrom(file), best: onGraph("bayan", { timeLimit: 60 }) }, "best");
    const job = `${basename(file, ".tsv")}, ${ours.summary.optimal ? "proven" : `bound ${formatFigure(ours.summary.upperBound)}`}`;
    yield row(setting, job, ours, "modularity", ["igraph, within 30 s", await bench.peer("igraph-optimum", file)]);
  }
};

const shapes: Suite = async function* ({ bench }) {
  const stages = ["graph", "leiden", "cm", "wcc", "stats", "sbm", "reccs"];
  yield ["Shape", "clean", ...stages.slice(1)];
  for (const [index, [name, { nodes, edges, clusterOf }]] of Object.entries(SHAPES).entries()) {
    const file = pairsFile(join(bench.folder, `shape-${index}.tsv`), (emit) => edges(emit, new Random(1)));
    const given = pairsFile(join(bench.folder, `shape-${index}-clusters.tsv`), (emit) => {
      for (let node = 0; node < nodes; node++) emit(node, clusterOf(node));
    });
    const pipeline = {
      ...graphFrom(file),
      given: onGraph("import", { file: given, madeBy: "leiden-cpm" }),
      leiden: onGraph("leiden-cpm"),
      ...Object.fromEntries(["cm", "wcc", "stats"].map((use) => [use, onClusters(use, "given")])),
      sbm: onClusters("sbm", "given", { exact: true }),
      reccs: { use: "reccs", in: { graph: "sbm", clustering: "given", stats: "stats" }, save: false },
    };
    const { tasks } = await bench.run(pipeline, ["--cores", "1"], true);
    yield [name, ...stages.map((stage) => seconds(tasks[stage].seconds))];
  }
};

const scale: Suite = async function* ({ bench, lifted, copies, base }) {
  yield [
    "Job",
    "Time",
    "Ten times the edges",
    "Ratio",
    "Peak memory",
    "Ten times the edges",
    "Ratio",
    "Bytes per edge",
  ];
  const runs: Run[][] = [];
  for (const size of [copies, 10 * copies]) {
    const network = ["--set", `network=${lifted(size)}`];
    const cm = await bench.run("cm", network, true);
    runs.push([cm, await bench.run("reccs", [...network, "--set", `clustering=${keepClustering(bench)}`], true)]);
  }
  const compare = (job: string, ...both: { seconds: number; bytes: number }[]): string[] => [
    job,
    ...both.map((one) => seconds(one.seconds)),
    (both[1].seconds / both[0].seconds).toFixed(1),
    ...both.map((one) => megabytes(one.bytes)),
    (both[1].bytes / both[0].bytes).toFixed(1),
    (both[1].bytes / (10 * copies * base.edgeCount)).toFixed(0),
  ];
  for (const [index, preset] of ["cm", "reccs"].entries()) {
    yield compare(`The \`${preset}\` preset`, runs[0][index], runs[1][index]);
    for (const { id, use } of Object.values(runs[0][index].tasks).filter(
      (task) => index === 0 || !["clean", "stats"].includes(task.use),
    )) {
      yield compare(
        `${id} (\`${use}\`)`,
        ...runs.map((run) => ({ seconds: run[index].tasks[id].seconds, bytes: run[index].tasks[id].peakMemoryBytes })),
      );
    }
  }
};

/** By Amdahl's law, from the times on one core and on all. */
const threads: Suite = async function* ({ bench, lifted, copies }) {
  const cores = availableParallelism();
  const stages = {
    ...graphFrom(lifted(copies)),
    leiden: onGraph("leiden-cpm"),
    ...Object.fromEntries(["cm", "wcc", "stats"].map((use) => [use, onClusters(use, "leiden")])),
    sbm: { ...onClusters("sbm", "leiden", { exact: true }), save: false },
    reccs: { use: "reccs", in: { graph: "sbm", clustering: "leiden", stats: "stats" }, save: false },
  };
  yield ["Stage", "One core", `${cores} cores`, "Serial share"];
  for (const name of Object.keys(stages)) {
    const [one, all] = [await bench.stage(stages, name, "--cores", "1"), await bench.stage(stages, name)];
    yield [
      `\`${all.use}\``,
      seconds(one.seconds),
      seconds(all.seconds),
      `${Math.round((100 * ((cores * all.seconds) / one.seconds - 1)) / (cores - 1))}%`,
    ];
  }
};

export const SUITES = { large, methods, bayan, shapes, threads, scale };
