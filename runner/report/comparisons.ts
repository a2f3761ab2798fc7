/** Synthetic networks beside their reference, clusterings beside the truth, and a search beside its bound. */
import { formatFigure, shorten } from "../format.js";
import type { TaskRecord } from "../record.js";
import { tailCounts } from "./clusters.js";
import { COLOURS, figure, grid, logAxis, marginFor, Plot, WIDTH } from "./figure.js";
import { type Content, type Html, html, section, table } from "./html.js";
import { MOST_PANELS, type View } from "./view.js";

const MEASURES = {
  degree: "Degrees",
  minCut: "Minimum cuts",
  outlierDegree: "Outliers' degrees",
  diameter: "Diameter",
  outlierEdges: "Edges from outliers to clusters",
  localClustering: "Mean local clustering",
  globalClustering: "Global clustering",
  mixing: "Mixing parameter",
};
const ERRORS = { Rmse: "RMSE", Relative: "relative", Difference: "difference" };

export async function fidelitySection(view: View): Promise<Content> {
  const parts: Content[] = [];
  const tasks = view.having("degreeRmse").slice(0, MOST_PANELS);
  for (const task of tasks) {
    const { summary } = task;
    const rows = Object.entries(MEASURES).map(([key, name]) => {
      const [suffix, kind] = Object.entries(ERRORS).find(([ending]) => key + ending in summary) ?? [];
      const values = ["Reference", "Synthetic"].map((side) =>
        key + side in summary ? formatFigure(summary[key + side]) : "",
      );
      return [
        key === "diameter" && summary.diameterIsBound ? "Diameter (a lower bound)" : name,
        ...values,
        formatFigure(summary[key + suffix]),
        kind,
      ];
    });
    const figures = [
      await distribution(view, task, "degree", ["Degree", "Nodes"]),
      await distribution(view, task, "connectivity", ["Minimum cut", "Clusters"]),
    ];
    parts.push(
      tasks.length > 1 && html`<h3>${task.id}</h3>`,
      grid(figures.flat()),
      table(["Measure", "Reference", "Synthetic", "Error", "As"], rows),
    );
  }
  return section("Fidelity of the synthetic network", parts);
}

async function distribution(
  view: View,
  task: TaskRecord,
  column: string,
  [quantity, things]: string[],
): Promise<Html[]> {
  const legend = [
    ["reference", COLOURS.orange],
    ["synthetic", COLOURS.blue],
  ] as const;
  const [values, ...counts] = (await view.columns(task, column, "reference", "synthetic")) ?? [];
  const rows = counts.flatMap((own, side) =>
    tailCounts(values, own).map(([value, count]) => ({ network: legend[side][0], [column]: value, at_least: count })),
  );
  if (rows.length === 0) return [];
  const most = (key: string): number => 1.3 * Math.max(3, ...rows.map((row) => Number(row[key])));
  // The reference is drawn wide and the synthetic one thin, so that both show where they coincide.
  const marks = [
    Plot.line(rows, {
      x: column,
      y: "at_least",
      z: "network",
      stroke: "network",
      strokeWidth: (row) => (row.network === "reference" ? 5 : 1.75),
    }),
  ];
  const options = {
    x: logAxis(quantity, 0.9, most(column)),
    y: logAxis(`${things} with at least this`, 0.8, most("at_least")),
    marks,
  };
  return [figure({ title: `${quantity} distribution`, rows, legend, options })];
}

const MOST_CELLS = { rows: 30, columns: 8 };

/** A case's last key makes the columns and the others the rows. Replicates are averaged. */
export function agreementSection(view: View): Content {
  const tasks = view.having("nmi");
  if (tasks.length === 0) return false;
  const cells = new Map<string, { row: string; column: string; tasks: TaskRecord[] }>();
  for (const task of tasks) {
    const parts = Object.entries(task.case)
      .filter(([key]) => key !== "replicate")
      .map(([key, value]) => (key === "use" ? String(value) : `${key} ${value}`));
    const column = parts.length > 1 ? (parts.pop() as string) : task.stage;
    const row = parts.join(", ") || "all";
    const key = JSON.stringify([row, column]);
    cells.set(key, { row, column, tasks: [...(cells.get(key)?.tasks ?? []), task] });
  }
  const [ys, xs] = (["row", "column"] as const).map((side) =>
    [...new Set([...cells.values()].map((cell) => cell[side]))].slice(0, MOST_CELLS[`${side}s`]),
  );
  const shown = [...cells.values()].filter(({ row, column }) => ys.includes(row) && xs.includes(column));
  const figures = ["nmi", "ami", "ari"].map((score) => {
    const rows = shown.map(({ row, column, tasks: own }) => ({
      row,
      column,
      replicates: own.length,
      [score]: own.reduce((sum, { summary }) => sum + Number(summary[score]), 0) / own.length,
    }));
    const marks = [
      Plot.cell(rows, { x: "column", y: "row", fill: score, inset: 1 }),
      Plot.text(rows, {
        x: "column",
        y: "row",
        text: (row) => row[score].toFixed(3),
        fill: (row) => (row[score] < 0.55 ? "white" : "black"),
      }),
    ];
    const axis = (domain: string[], width: number) => ({
      domain,
      label: null,
      tickSize: 0,
      padding: 0,
      tickFormat: (label: string) => shorten(label, width),
    });
    const marginLeft = marginFor(ys.map((label) => shorten(label, 24)));
    const options = {
      width: Math.max(WIDTH, marginLeft + 110 * xs.length),
      height: 28 + 36 * ys.length,
      marginLeft,
      marginBottom: 28,
      x: axis(xs, 17),
      y: axis(ys, 24),
      color: { scheme: "cividis", domain: [0, 1], clamp: true },
      marks,
    } as const;
    const replicates = Math.max(...shown.map((cell) => cell.tasks.length));
    return figure({
      title: `${score.toUpperCase()} with the truth`,
      note: `1 is full agreement.${replicates > 1 ? ` The mean of ${replicates} replicates.` : ""}`,
      rows,
      options: { ...options, marks: [...marks] },
    });
  });
  return section("Agreement", grid(figures));
}

const MOST_POINTS = 300;

export async function searchSection(view: View): Promise<Content> {
  const legend = [
    ["upper bound", COLOURS.orange],
    ["best partition found", COLOURS.blue],
  ] as const;
  const figures: Html[] = [];
  for (const task of view.having("upperBound").slice(0, MOST_PANELS)) {
    const [solves, lower, upper] = (await view.columns(task, "solves", "modularity", "upper_bound")) ?? [];
    if (solves === undefined) continue;
    const step = Math.ceil(solves.length / MOST_POINTS);
    const rows = Array.from(solves, (count, i) => ({
      solves: count,
      modularity: lower[i],
      upper_bound: upper[i],
    })).filter((_, i) => i % step === 0 || i === solves.length - 1);
    const marks = [
      Plot.areaY(rows, {
        x: "solves",
        y1: "modularity",
        y2: "upper_bound",
        fill: COLOURS.orange,
        fillOpacity: 0.12,
        curve: "step-after",
      }),
      ...["upper_bound", "modularity"].map((y, i) =>
        Plot.line(rows, { x: "solves", y, z: null, stroke: () => legend[i][0], strokeWidth: 2, curve: "step-after" }),
      ),
    ];
    const options = {
      marginLeft: 62,
      x: { label: "Time (linear programs solved)", ticks: 6 },
      y: { label: "Modularity", grid: true, nice: true, ticks: 6 },
      marks,
    };
    figures.push(figure({ title: `Bound and incumbent in “${task.id}”`, rows, legend, options }));
  }
  return section("The search for the optimum", grid(figures));
}
