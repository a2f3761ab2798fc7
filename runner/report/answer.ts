/** The run's result in a few plain sentences. */
import { formatFigure, plural } from "../format.js";
import { notesOf, type TaskRecord } from "../record.js";
import { type Content, html } from "./html.js";
import { caseName, percent, type View } from "./view.js";

const MOST_CASES = 6;

/** Park et al. count clusters of 11 nodes or more: under log10(n), any connected cluster of fewer than 10 passes. */
function describeConnectivity({ clusters, wellConnected, clusters11, wellConnected11 }: TaskRecord["summary"]): string {
  const passing = (well: unknown, of: unknown): string =>
    `of which ${formatFigure(well)} (${percent(Number(well) / Number(of))}) ${well === 1 ? "is" : "are"} well connected`;
  const all = plural(Number(clusters), "cluster");
  if (clusters === 0) return `${all}.`;
  if (typeof clusters11 !== "number") return `${all} of any size, ${passing(wellConnected, clusters)}.`;
  if (clusters11 === 0)
    return `no cluster of at least 11 nodes. It has ${all} of fewer, ${passing(wellConnected, clusters)}, which says little at that size.`;
  const large = `${plural(clusters11, "cluster")} of at least 11 nodes, ${passing(wellConnected11, clusters11)}`;
  const small = Number(clusters) - clusters11;
  return small === 0 ? `${large}.` : `${large}, and ${plural(small, "smaller one")}.`;
}

function sentences(view: View, tasks: readonly TaskRecord[]): string[] {
  const having = (figure: string): TaskRecord[] => tasks.filter((task) => typeof task.summary[figure] === "number");
  const connectivity = having("wellConnected").map(
    (task) => `Stage “${view.source(task, "clustering")?.stage}” has ${describeConnectivity(task.summary)}`,
  );
  const thresholds = new Set(
    having("wellConnected").map(
      ({ summary: { threshold, k } }) => `${threshold}${k === undefined ? "" : `, with k = ${k}`}`,
    ),
  );
  const definition = [...thresholds].map((threshold) => `Well connected means a minimum cut above ${threshold}.`);
  const changes = having("extant")
    .filter(({ summary }) => summary.clusters !== 0)
    .flatMap((task) => {
      const [before, after] = [view.source(task, "before"), view.source(task, "after")];
      const [extant, reduced, split, degraded] = ["extant", "reduced", "split", "degraded"].map((fate) =>
        formatFigure(task.summary[fate]),
      );
      const merged = task.summary.merged ? `, ${formatFigure(task.summary.merged)} joined other nodes` : "";
      return [
        `Of the ${plural(Number(task.summary.clusters), "cluster")} of “${before?.stage}” with at least ${task.params.minSize} nodes, ${extant} came through unchanged, ${reduced} shrank, ${split} split${merged} and ${degraded} dissolved.`,
        `Clusters of at least 11 nodes covered ${percent(before?.summary.coverage11)} of the nodes before, and ${percent(after?.summary.coverage11)} after.`,
      ];
    });
  const last = view.clusterings.findLast((task) => tasks.includes(task));
  const coverage =
    changes.length > 0 || last === undefined
      ? []
      : [`The clusters of “${last.stage}” cover ${percent(last.summary.coverage2)} of the nodes.`];
  const synthetic = having("edgesSharedWithReference")
    .filter(({ summary }) => "edges" in summary)
    .slice(-1)
    .map(
      ({ stage, summary }) =>
        `The synthetic network “${stage}” has ${plural(Number(summary.edges), "edge")}, and repeats ${percent(summary.edgesSharedWithReference)} of the reference's.`,
    );
  const fidelity = having("degreeRmse").map(
    ({ summary }) =>
      `Its degrees are off by ${formatFigure(summary.degreeRmse)} and its clusters' minimum cuts by ${formatFigure(summary.minCutRmse)} (RMSE).`,
  );
  const proofs = having("upperBound").map(({ summary }) =>
    summary.optimal
      ? `The maximum modularity is ${formatFigure(summary.modularity)}, with a proof.`
      : `The best modularity found is ${formatFigure(summary.modularity)}, and none can be above ${formatFigure(summary.upperBound)}.`,
  );
  return [
    ...connectivity.slice(0, 1),
    ...changes,
    ...connectivity.slice(1),
    ...definition,
    ...coverage,
    ...synthetic,
    ...fidelity,
    ...proofs,
  ];
}

function bestAgreement(view: View): string | undefined {
  const scored = view.having("ami").toSorted((a, b) => Number(b.summary.ami) - Number(a.summary.ami));
  const [best, worst] = [scored[0], scored.at(-1) as TaskRecord];
  if (best === undefined) return undefined;
  if (scored.length === 1) return `The two clusterings agree with an AMI of ${formatFigure(best.summary.ami)}.`;
  return `Agreement with the truth, as AMI, runs from ${formatFigure(worst.summary.ami)} (${caseName(worst) || worst.stage}) to ${formatFigure(best.summary.ami)} (${caseName(best) || best.stage}).`;
}

export function answer(view: View): Content {
  const failed = view.run.tasks.filter((task) => task.status === "failed");
  const network = view.done.find((task) => Object.values(task.outputs).some(({ type }) => type === "graph"))?.summary;
  const opening = [
    network && `The network has ${plural(Number(network.nodes), "node")} and ${plural(Number(network.edges), "edge")}.`,
    bestAgreement(view),
  ];
  const cases = view
    .byCase(view.done)
    .map(({ name, tasks }) => ({ name, text: sentences(view, tasks).join(" ") }))
    .filter(({ text }) => text !== "");
  const shown = view.having("ami").length > 1 ? cases.filter(({ name }) => name === "") : cases.slice(0, MOST_CASES);
  return html`<section class="answer">
${failed.slice(0, 20).map(({ id, error }) => html`<p class="failure"><b>“${id}” failed:</b> ${error}</p>\n`)}
${view.run.status === "interrupted" && html`<p class="failure">The run was interrupted. The same command resumes it.</p>`}
${opening.some(Boolean) && html`<p>${opening.filter(Boolean).join(" ")}</p>`}
${shown.map(({ name, text }) => html`<p>${name !== "" && html`<b>With ${name}.</b> `}${text}</p>\n`)}
${notesOf(view.run).map(({ text, warning }) => html`<p${warning && html` class="failure"`}>${text}</p>\n`)}
${shown.length < cases.length && html`<p>Every case is in cases.csv.</p>`}
</section>`;
}
