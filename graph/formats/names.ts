/** The little that a file's name says of its format. Stages' definitions load this, and no reader. */
import { NETWORK_FORMATS } from "./networks/registry.js";

export const CLUSTERING_FORMATS = ["columns", "lines", "lfr", "pajek", "infomap-clu", "infomap-tree"] as const;
export type ClusteringFormat = (typeof CLUSTERING_FORMATS)[number];

const FORMATS: [string, { readonly extensions?: readonly string[]; load?: unknown }][] = [
  ...Object.entries(NETWORK_FORMATS),
  ["lines", { extensions: ["cmty"] }],
];

/** The format that a name suggests, among those that content cannot always tell. */
export function hintOf(name: string): string | undefined {
  const extension = /\.([a-z]+)$/.exec(name.toLowerCase().replace(/(\.txt)?(\.(gz|bz2|xz|zst|zip))*$/, ""))?.[1] ?? "";
  return FORMATS.find(([, { extensions }]) => extensions?.includes(extension))?.[0];
}
