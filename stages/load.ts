import type { ClusterMethod } from "../graph/clustering/method.js";
import { InputError } from "../graph/core/errors.js";
import type { AnyStage, Clusterer } from "./contract.js";

/** The stage that a task's `use` names: a built-in one, or the URL of a user's compiled module. */
export async function loadStage(use: string): Promise<AnyStage> {
  if (use.startsWith("file:")) {
    process.setSourceMapsEnabled(true);
    return (await import(use)).default;
  }
  const stage = (await import("./registry.js")).builtInStages.get(use);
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
