/** The charts of Park et al. 2024: node coverage, fates, sizes, and minimum cut against size. */
import { parseThreshold } from "../../graph/connectivity/threshold.js";
import { shorten } from "../format.js";
import type { TaskRecord } from "../record.js";
import { COLOURS, figure, grid, logAxis, logTicks, marginFor, Plot, SERIES } from "./figure.js";
import { type Content, type Html, section } from "./html.js";
import { caseName, MOST_PANELS, percent, type View } from "./view.js";

const BAR_HEIGHT = 27;
const MOST_BARS = 40;
const titled = (title: string, name: string): string => (name === "" ? title : `${title}: ${name}`);

/** A sweep has a row of panels for each kind of chart. A single case has them all in one. */
export async function clusterSections(view: View): Promise<Content> {
  const [coverage, fates] = [coverageFigures(view), fatesFigure(view)];
  const { cuts, sizes } = await connectivityFigures(view);
  if (coverage.length <= 1) return section("The clusters", grid([...cuts, ...coverage, ...fates, ...sizes]));
  return [
    section("Fates and coverage", grid([...fates, ...coverage])),
    section("Minimum cut against size", grid(cuts)),
    section("Cluster sizes", grid(sizes)),
  ];
}

function coverageFigures(view: View): Html[] {
  const legend = [
    ["In clusters of 11 or more", COLOURS.blue],
    ["Of 2 to 10", COLOURS.sky],
  ] as const;
  return view
    .byCase(view.clusterings)
    .slice(0, MOST_PANELS)
    .map(({ name, tasks }) => {
      const rows = tasks.slice(0, MOST_BARS).map(({ stage, summary }) => ({
        stage,
        coverage2: Number(summary.coverage2),
        coverage11: Number(summary.coverage11),
      }));
      const stages = rows.map(({ stage }) => stage);
      const marks = [
        Plot.barX(rows, { x: "coverage2", y: "stage", fill: () => legend[1][0] }),
        Plot.barX(rows, { x: "coverage11", y: "stage", fill: () => legend[0][0] }),
        Plot.text(rows, { x: () => 1, y: "stage", text: (row) => percent(row.coverage11), textAnchor: "start", dx: 6 }),
      ];
      const x = { domain: [0, 1], tickFormat: "%", ticks: 5, label: "Share of nodes", grid: true };
      const y = { domain: stages, label: null, tickSize: 0, tickFormat: (stage: string) => shorten(stage, 20) };
      const options = {
        height: 42 + BAR_HEIGHT * rows.length,
        marginLeft: marginFor(stages.map(y.tickFormat)),
        marginRight: 52,
        x,
        y,
        marks,
      };
      return figure({ title: titled("Node coverage by stage", name), rows, legend, options });
    });
}

function fatesFigure(view: View): Html[] {
  const tasks = view.having("extantShare").slice(0, MOST_BARS);
  if (tasks.length === 0) return [];
  const legend = [
    ["extant", COLOURS.blue],
    ["reduced", COLOURS.sky],
    ["split", COLOURS.orange],
    ["degraded", COLOURS.red],
    ...(tasks.some(({ summary }) => summary.merged) ? [["merged", COLOURS.green] as const] : []),
  ] as const;
  const several = new Set(tasks.map(({ stage }) => stage)).size > 1;
  const labelOf = (task: TaskRecord): string =>
    [several && task.stage, caseName(task)].filter(Boolean).join(", ") || "all";
  const rows = tasks.flatMap((task) =>
    legend.map(([fate]) => ({
      case: labelOf(task),
      fate,
      clusters: Number(task.summary[fate]),
      share: Number(task.summary[`${fate}Share`]),
    })),
  );
  const y = { domain: tasks.map(labelOf), label: null, tickSize: 0, tickFormat: (label: string) => shorten(label, 24) };
  const x = { domain: [0, 1], tickFormat: "%", ticks: 4, label: "Share of clusters" };
  const marks = [Plot.barX(rows, { x: "share", y: "case", fill: "fate", stroke: "white", strokeWidth: 1 })];
  const options = {
    height: 42 + BAR_HEIGHT * tasks.length,
    marginLeft: marginFor(y.domain.map(y.tickFormat)),
    marginRight: 24,
    x,
    y,
    marks,
  };
  return [
    figure({
      title: "Cluster fates",
      note: `Unchanged, made smaller, cut into several, or dissolved${legend.length > 4 ? "; or joined with other nodes" : ""}.`,
      rows,
      legend,
      options,
    }),
  ];
}

/** Small values stay as they are, and larger ones are rounded down to a few per factor of ten. */
export function bin(value: number, perDecade: number): number {
  return value < perDecade / 2
    ? value
    : Math.max(
        Math.ceil(perDecade / 2),
        Math.ceil(10 ** (Math.floor(perDecade * Math.log10(value)) / perDecade) - 1e-9),
      );
}

/** How many values are at or above each bin, given how often each value occurs. */
export function tailCounts(values: ArrayLike<number>, counts?: ArrayLike<number>): [value: number, count: number][] {
  const exact = new Map<number, number>();
  for (let i = 0; i < values.length; i++)
    if (values[i] > 0) exact.set(values[i], (exact.get(values[i]) ?? 0) + (counts?.[i] ?? 1));
  const binned = new Map<number, number>();
  let total = 0;
  for (const [value, count] of [...exact].sort((a, b) => b[0] - a[0])) {
    total += count;
    if (count > 0) binned.set(bin(value, 30), total);
  }
  return [...binned].reverse();
}

interface Measured {
  readonly task: TaskRecord;
  /** The stage whose clustering it is. */
  readonly stage: string;
  readonly sizes: [number, number][];
  readonly points: { size: number; minimum_cut: number; clusters: number; verdict: string }[];
  readonly bar: ((n: number) => number) | undefined;
}

const VERDICTS = [
  ["well connected", COLOURS.blue],
  ["poorly connected", COLOURS.red],
] as const;

async function measure(view: View, task: TaskRecord): Promise<Measured[]> {
  const [sizes, cuts] = (await view.columns(task, "n", "connectivity")) ?? [];
  if (sizes === undefined || sizes.length === 0) return [];
  const text = String(task.summary.threshold ?? "mcd");
  // A threshold that depends on the minimum degree is no curve over the size.
  const threshold = /mcd/i.test(text) ? undefined : parseThreshold(text, Number(task.params.k ?? 0));
  const bar = threshold && ((n: number): number => threshold(n, 0));
  const exact = new Map<number, number>();
  for (let i = 0; i < sizes.length; i++)
    exact.set(sizes[i] * 2 ** 20 + cuts[i], (exact.get(sizes[i] * 2 ** 20 + cuts[i]) ?? 0) + 1);
  const points = new Map<string, Measured["points"][number]>();
  for (const [key, count] of exact) {
    const [size, cut] = [Math.floor(key / 2 ** 20), key % 2 ** 20];
    const verdict = bar === undefined ? "cluster" : VERDICTS[cut > 0 && cut > bar(size) ? 0 : 1][0];
    const point = { size: bin(size, 14), minimum_cut: bin(cut, 14), clusters: 0, verdict };
    const name = `${point.size} ${point.minimum_cut} ${verdict}`;
    points.set(name, { ...point, clusters: count + (points.get(name)?.clusters ?? 0) });
  }
  return [
    {
      task,
      stage: view.source(task, "clustering")?.stage ?? task.stage,
      sizes: tailCounts(sizes),
      points: [...points.values()],
      bar,
    },
  ];
}

/** All panels share their axes, so that they can be compared. */
async function connectivityFigures(view: View): Promise<{ cuts: Html[]; sizes: Html[] }> {
  const cases: { name: string; measured: Measured[] }[] = [];
  const panels = view.byCase(view.having("wellConnected")).slice(0, MOST_PANELS);
  const perCase = Math.min(SERIES.length, Math.floor((2 * MOST_PANELS) / panels.length));
  for (const { name, tasks } of panels) {
    const measured = (await Promise.all(tasks.slice(0, perCase).map((task) => measure(view, task)))).flat();
    if (measured.length > 0) cases.push({ name, measured });
  }
  const all = cases.flatMap(({ measured }) => measured);
  const x = logAxis(
    "Cluster size (nodes)",
    1.7,
    1.3 * Math.max(10, ...all.map(({ sizes }) => sizes[sizes.length - 1][0])),
  );
  const mostClusters = Math.max(10, ...all.map(({ sizes }) => sizes[0][1]));
  const sizes = cases.map(({ name, measured }) => {
    const rows = measured.flatMap(({ stage, sizes: own }) =>
      own.map(([size, clusters]) => ({ stage, size, clusters })),
    );
    const legend = [...new Set(measured.map(({ stage }) => stage))].map(
      (stage, index) => [stage, SERIES[index]] as const,
    );
    const marks = [
      Plot.line(rows, { x: "size", y: "clusters", z: "stage", stroke: "stage", strokeWidth: 2, curve: "step-before" }),
      Plot.dot(rows, { x: "size", y: "clusters", fill: "stage", r: 1.5 }),
    ];
    return figure({
      title: titled("Cluster sizes", name),
      rows,
      legend,
      options: { x, y: logAxis("Clusters of at least this size", 0.8, 1.2 * mostClusters), marks },
    });
  });
  const points = all.flatMap((one) => one.points);
  const mostCut = 1.3 * Math.max(3, ...points.map((point) => point.minimum_cut));
  const y = {
    type: "symlog",
    label: "Minimum cut (edges)",
    domain: [-0.2, mostCut],
    ticks: [0, ...logTicks(mostCut)],
    tickFormat: "~s",
    grid: true,
  } as const;
  const r = {
    type: "log",
    domain: [1, Math.max(10, ...points.map((point) => point.clusters))],
    range: [1.8, 6.5],
  } as const;
  const cuts = cases.flatMap(({ name, measured }) =>
    measured.map(({ task, stage, points: rows, bar }) => {
      const curve = Array.from({ length: 41 }, (_, step) => 2 * (x.domain[1] / 2) ** (step / 40)).map((n) => [
        n,
        bar?.(n),
      ]);
      const marks = [
        Plot.dot(rows, { x: "size", y: "minimum_cut", r: "clusters", fill: "verdict", fillOpacity: 0.75 }),
        Plot.line(curve, { stroke: "black", strokeDasharray: "5 3", clip: true }),
      ];
      const note = `Larger dots stand for more clusters.${bar === undefined ? "" : ` The dashed line is ${task.summary.threshold}.`}`;
      return figure({
        title: titled(`Minimum cuts in “${stage}”`, name),
        note,
        rows,
        legend: bar === undefined ? [["cluster", COLOURS.blue]] : VERDICTS,
        options: { x, y, r, marks },
      });
    }),
  );
  return { cuts, sizes };
}
