import type { ClusterMethod } from "../graph/clustering/method.js";
import { InputError } from "../graph/core/errors.js";
import type { AnyStage, Clusterer } from "./contract.js";
import { builtInStages } from "./registry.js";

/** The stage that a task's `use` names. */
export async function loadStage(use: string): Promise<AnyStage> {
  const stage = builtInStages.get(use);
  if (stage === undefined) throw new InputError(`there is no stage named "${use}"`);
  return stage;
}

/** The value of a `clusterer` parameter, given a stage that has a `method` and its resolved parameters. */
export function toClusterer(use: string, params: Record<string, unknown>): Clusterer {
  return { use, params, method: { module: import.meta.url, name: "methodOf", options: { use, params } } };
}

/** What a clusterer's `method` refers to. */
export async function methodOf({ use, params }: Omit<Clusterer, "method">): Promise<ClusterMethod> {
  const stage = await loadStage(use);
  if (stage.method === undefined) throw new InputError(`"${use}" is not a clustering method`);
  return stage.method(params);
}
