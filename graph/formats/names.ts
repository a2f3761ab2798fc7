/** The formats, and the little that a file's name says of its own. Stages' definitions load this, and no reader. */

export const NETWORK_FORMATS = [
  "edges",
  "adjacency",
  "matrix",
  "mtx",
  "konect",
  "pajek",
  "metis",
  "gml",
  "graphml",
] as const;
export type NetworkFormat = (typeof NETWORK_FORMATS)[number];

export const CLUSTERING_FORMATS = ["columns", "lines", "lfr", "pajek", "infomap-clu", "infomap-tree"] as const;
export type ClusteringFormat = (typeof CLUSTERING_FORMATS)[number];

const HINTS: Record<string, NetworkFormat | ClusteringFormat> = {
  graph: "metis",
  metis: "metis",
  mtx: "mtx",
  adjlist: "adjacency",
  cmty: "lines",
};

/** The format that a name suggests, among those that content cannot always tell. */
export function hintOf(name: string): NetworkFormat | ClusteringFormat | undefined {
  const extension = /\.([a-z]+)$/.exec(name.toLowerCase().replace(/(\.txt)?(\.(gz|bz2|zip))*$/, ""))?.[1] ?? "";
  return Object.hasOwn(HINTS, extension) ? HINTS[extension] : undefined;
}
