/** How the run went, and what it takes to repeat it and to cite it. */
import { stringify } from "yaml";
import { formatDuration, formatFigure, formatSize, shorten } from "../format.js";
import { madeWith } from "../parameters.js";
import type { RunRecord, TaskRecord } from "../record.js";
import { CHARACTER, COLOURS, figure, grid, marginFor, Plot, WIDTH } from "./figure.js";
import { type Content, type Html, html, section, table } from "./html.js";

const MOST_TASKS = { timeline: 80, table: 500, stages: 100 };
const MOST_SPEC_CHARACTERS = 50_000;
const STATES = [
  ["ran", COLOURS.blue],
  ["cached", COLOURS.green],
  ["failed", COLOURS.red],
  ["skipped", COLOURS.grey],
] as const;
const legendOf = (states: readonly string[]) => STATES.filter(([state]) => states.includes(state));

/** One node per stage, a row below the last that it reads. An edge that a longer path implies is left out. */
function dag({ tasks }: RunRecord): Html {
  const stageOf = new Map(tasks.map(({ id, stage }) => [id, stage]));
  const nodes = new Map<
    string,
    { stage: string; uses: string; state: string; reads: string; level: number; above: Set<string>; direct: string[] }
  >();
  for (const stage of [...new Set(stageOf.values())].slice(0, MOST_TASKS.stages)) {
    const own = tasks.filter((task) => task.stage === stage);
    const parents = [
      ...new Set(own.flatMap((task) => Object.values(task.reads).flat()).map((id) => stageOf.get(id) as string)),
    ].flatMap((name) => nodes.get(name) ?? []);
    const implied = new Set(parents.flatMap(({ above }) => [...above]));
    const names = parents.map((parent) => parent.stage);
    const uses = [...new Set(own.map(({ use }) => use))];
    nodes.set(stage, {
      stage,
      uses: `${uses.length > 1 ? "several" : uses[0]}${own.length > 1 ? ` ×${own.length}` : ""}`,
      state: ["failed", "skipped", "ran", "cached"].find((state) =>
        own.some(({ status }) => status === state),
      ) as string,
      reads: names.join(" "),
      level: 1 + Math.max(-1, ...parents.map(({ level }) => level)),
      above: new Set([...implied, ...names]),
      direct: names.filter((name) => !implied.has(name)),
    });
  }
  const all = [...nodes.values()];
  const placeOf = (stage: string): [number, number] => {
    const { level } = nodes.get(stage) as (typeof all)[number];
    return [all.filter((node) => node.level === level).findIndex((node) => node.stage === stage), level];
  };
  const label = ({ stage, uses }: (typeof all)[number]): string =>
    `${shorten(stage, 20)}${uses === stage ? "" : `\n(${shorten(uses, 18)})`}`;
  const columns = 1 + Math.max(...all.map(({ stage }) => placeOf(stage)[0]));
  const levels = 1 + Math.max(...all.map(({ level }) => level));
  const links = all.flatMap(({ stage, direct }) => direct.map((parent) => [...placeOf(parent), ...placeOf(stage)]));
  const at = { x: ({ stage }: { stage: string }) => placeOf(stage)[0], y: "level" };
  const marks = [
    Plot.link(links, {
      x1: (link) => link[0],
      y1: (link) => link[1],
      x2: (link) => link[2],
      y2: (link) => link[3],
      stroke: "#b5b5b5",
      strokeWidth: 1.5,
      curve: "bump-y",
    }),
    Plot.dot(all, { ...at, r: 7, fill: "state", stroke: "white" }),
    Plot.text(all, {
      ...at,
      text: label,
      dx: 12,
      textAnchor: "start",
      stroke: "white",
      fill: "currentColor",
      strokeWidth: 4,
    }),
  ];
  const width = Math.max(WIDTH, 30 + columns * (20 + 16 * CHARACTER));
  const options = {
    width,
    height: 16 + 60 * levels,
    marginLeft: 20,
    marginBottom: 8,
    x: { axis: null, domain: [0, columns] },
    y: { axis: null, domain: [levels - 0.6, -0.3] },
    marks,
  };
  const rows = all.map(({ stage, uses, state, reads }) => ({ stage, uses, state, reads }));
  return figure({
    title: "Stages",
    note: "Each reads those above it.",
    rows,
    legend: legendOf(rows.map(({ state }) => state)),
    options,
  });
}

function timeline({ tasks }: RunRecord): Html[] {
  const rows = tasks
    .filter((task) => task.seconds > 0)
    .toSorted((a, b) => b.seconds - a.seconds)
    .slice(0, MOST_TASKS.timeline)
    .map(({ id, status, startedAfter = 0, seconds, peakMemoryBytes }) => ({
      task: id,
      status,
      start: startedAfter,
      seconds,
      peak_memory_bytes: peakMemoryBytes,
    }))
    .sort((a, b) => a.start - b.start);
  if (rows.length === 0) return [];
  const y = {
    domain: rows.map(({ task }) => task),
    label: null,
    tickSize: 0,
    tickFormat: (id: string) => shorten(id, 40),
  };
  const marginLeft = marginFor(y.domain.map(y.tickFormat));
  const end = Math.max(...rows.map(({ start, seconds }) => start + seconds));
  const marks = [
    Plot.barX(rows, { x1: "start", x2: (row) => row.start + row.seconds, y: "task", fill: "status" }),
    Plot.text(rows, {
      x: () => end,
      y: "task",
      text: (row) => (row.peak_memory_bytes > 0 ? formatSize(row.peak_memory_bytes) : ""),
      textAnchor: "start",
      dx: 8,
    }),
  ];
  const options = {
    width: marginLeft > 160 ? 2 * WIDTH : WIDTH,
    height: 42 + 22 * rows.length,
    marginLeft,
    marginRight: 66,
    x: { label: "Seconds from the start", domain: [0, end], grid: true, ticks: 5 },
    y,
    marks,
  };
  return [
    figure({
      title: "Timeline",
      note: "With each task's peak memory. Cached tasks take no time.",
      rows,
      legend: legendOf(rows.map(({ status }) => status)),
      options,
    }),
  ];
}

function taskRow({
  id,
  status,
  seconds,
  peakMemoryBytes,
  seed,
  headline,
  summary,
  warnings,
  error,
}: TaskRecord): Content[] {
  const notes = [
    headline.map((name) => `${name} ${formatFigure(summary[name])}`).join(", "),
    ...warnings.slice(0, 3),
    error,
  ];
  const used = seconds > 0 ? [formatDuration(seconds), formatSize(peakMemoryBytes)] : ["", ""];
  return [
    id,
    status,
    ...used,
    seed,
    notes.filter(Boolean).map((note) => html`<div>${shorten(note as string, 400)}</div>`),
  ];
}

export function parameterSection(tasks: readonly TaskRecord[]): Content {
  const entries = madeWith(tasks);
  const rows = entries.slice(0, MOST_TASKS.stages).map(({ stage, text }) => [stage, shorten(text, 600)]);
  return section(
    "Made with",
    rows.length > 0 && table(["Stage", "Method and parameters, defaults included"], rows),
    rows.length < entries.length && html`<p>The others are in run.json.</p>`,
  );
}

export function executionSections(run: RunRecord): Content {
  const { tasks, versions, inputs, spec } = run;
  const listed = tasks.slice(0, MOST_TASKS.table);
  const papers = [...new Set(tasks.flatMap(({ cites }) => cites))];
  return [
    section(
      "The run",
      tasks.length > 0 && grid([dag(run), ...timeline(run)]),
      table(["Task", "State", "Time", "Peak memory", "Seed", "Result"], listed.map(taskRow)),
      listed.length < tasks.length &&
        html`<p>The other ${formatFigure(tasks.length - listed.length)} tasks are in run.json.</p>`,
    ),
    section(
      "To repeat it",
      html`<p>${Object.entries(versions)
        .map((pair) => pair.join(" "))
        .join(", ")}</p>`,
      inputs.length > 0 &&
        table(
          ["Input", "Size", "SHA-256"],
          inputs
            .slice(0, MOST_TASKS.table)
            .map(({ file, bytes, sha256 }) => [file, formatSize(bytes), html`<code>${sha256}</code>`]),
        ),
      html`<pre>${shorten(stringify(spec, { aliasDuplicateObjects: false }), MOST_SPEC_CHARACTERS)}</pre>`,
    ),
    section("Papers to cite", papers.length > 0 && html`<ul>${papers.map((paper) => html`<li>${paper}</li>`)}</ul>`),
  ];
}
