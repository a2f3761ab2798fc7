/** Every format of networks. The runner loads this file for their names, and none of their code. */
import type { NetworkFormat } from "./raw-network.js";

interface Entry {
  readonly load: () => Promise<NetworkFormat>;
  /** The extensions that speak for it, where content cannot always tell. */
  readonly extensions?: readonly string[];
}

/** In the order in which they are asked whether a file is theirs: those with the surest marks first. */
export const NETWORK_FORMATS = {
  array: { load: () => import("./array.js") },
  mtx: { load: () => import("./matrix-market.js"), extensions: ["mtx"] },
  konect: { load: () => import("./konect.js") },
  pajek: { load: () => import("./pajek.js") },
  gml: { load: () => import("./gml.js") },
  gexf: { load: () => import("./gexf.js") },
  graphml: { load: () => import("./graphml.js") },
  json: { load: () => import("./json.js") },
  python: { load: () => import("./python.js") },
  sif: { load: () => import("./sif.js"), extensions: ["sif"] },
  metis: { load: () => import("./metis.js"), extensions: ["graph", "metis"] },
  matrix: { load: () => import("./matrix.js") },
  adjacency: { load: () => import("./adjacency.js"), extensions: ["adjlist"] },
  edges: { load: () => import("./edges.js") },
} satisfies Record<string, Entry>;

export type NetworkFormatName = keyof typeof NETWORK_FORMATS;
