/** KONECT: two ids, then perhaps a weight and a time. In a `bip` file the two columns number different nodes. */
import { read as readEdges } from "./edges.js";
import type { NetworkReader, Recogniser } from "./raw-network.js";

export const recognise: Recogniser = ({ head }) => /^\s*%\s*(sym|asym|bip)(\s+[a-z]+)?[ \t]*[\r\n]/.test(head);

export const read: NetworkReader = async (source, network, options) => {
  network.bipartite ||= /^\s*%\s*bip\b/.test(source.head);
  await readEdges(source, network, {
    ...options,
    separator: "space",
    header: false,
    comments: true,
    columns: options.columns ?? [1, 2],
  });
};
