import { bayan } from "./bayan.js";
import { cc } from "./cc.js";
import { clean } from "./clean.js";
import { cm } from "./cm.js";
import { command } from "./command.js";
import { compare } from "./compare.js";
import type { AnyStage } from "./contract.js";
import { erdosRenyi } from "./erdos-renyi.js";
import { fates } from "./fates.js";
import { fidelity } from "./fidelity.js";
import { filter } from "./filter.js";
import { ikc } from "./ikc.js";
import { importClustering } from "./import.js";
import { infomap } from "./infomap.js";
import { leiden } from "./leiden.js";
import { lfr } from "./lfr.js";
import { mcl } from "./mcl.js";
import { merge } from "./merge.js";
import { reccs } from "./reccs.js";
import { sbm } from "./sbm.js";
import { sbmFit } from "./sbm-fit.js";
import { split } from "./split.js";
import { stats } from "./stats.js";
import { wcc } from "./wcc.js";

const stages: AnyStage[] = [
  clean,
  importClustering,
  leiden,
  ikc,
  infomap,
  mcl,
  sbmFit,
  bayan,
  filter,
  cc,
  wcc,
  cm,
  stats,
  fates,
  compare,
  split,
  sbm,
  reccs,
  merge,
  fidelity,
  lfr,
  erdosRenyi,
  command,
];

/** Names for a stage with other defaults. They share its cached results. */
export const aliases: ReadonlyMap<string, { use: string; with: Record<string, unknown> }> = new Map([
  ["leiden-cpm", { use: "leiden", with: { objective: "cpm", resolution: 0.01 } }],
  ["louvain", { use: "leiden", with: { objective: "modularity", refine: false } }],
  ["leiden-mod", { use: "leiden", with: { objective: "modularity" } }],
]);

/** The stages that ship, by the name that `use` gives them, which is also the name of their file. */
export const builtInStages: ReadonlyMap<string, AnyStage> = new Map(stages.map((stage) => [stage.name, stage]));
