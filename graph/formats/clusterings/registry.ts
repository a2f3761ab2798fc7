/** Every format of clusterings. The runner loads this file for their names, and none of their code. */
import type { ClusteringFormat } from "./memberships.js";

interface Entry {
  readonly load: () => Promise<ClusteringFormat>;
  /** The extensions that speak for it, where content cannot always tell. */
  readonly extensions?: readonly string[];
}

/** In the order in which they are asked whether a file is theirs: those with the surest marks first. */
export const CLUSTERING_FORMATS = {
  pajek: { load: () => import("./pajek.js") },
  "infomap-tree": { load: () => import("./infomap-tree.js") },
  "infomap-clu": { load: () => import("./infomap-clu.js") },
  igraph: { load: () => import("./igraph.js") },
  json: { load: () => import("./json.js") },
  "named-vector": { load: () => import("./named-vector.js") },
  vector: { load: () => import("./vector.js") },
  "named-lines": { load: () => import("./named-lines.js") },
  lfr: { load: () => import("./lfr.js") },
  lines: { load: () => import("./lines.js"), extensions: ["cmty"] },
  columns: { load: () => import("./columns.js") },
} satisfies Record<string, Entry>;

export type ClusteringFormatName = keyof typeof CLUSTERING_FORMATS;
