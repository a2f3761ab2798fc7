import { findComponents } from "../connectivity/components.js";
import { keepClusters } from "../core/align.js";
import { countWhere } from "../core/arrays.js";
import { clusterSizes } from "../core/clustering.js";
import { arrange, Inducer } from "../core/subgraph.js";
import type { Clustering, Summary, Topology } from "../core/types.js";
import type { Team } from "../parallel/team.js";
import { insideDegrees } from "./inside-degrees.js";

/** Drops clusters under `minSize`, and, if a graph is given, those with no cycle in it. */
export function filterClusters(
  clustering: Clustering,
  minSize: number,
  graph: Topology | null,
  team: Team,
): { clustering: Clustering; summary: Summary } {
  const sizes = clusterSizes(clustering.clusterOf, clustering.clusterCount);
  const isTree = graph === null ? () => false : treeTest(graph, clustering, team);
  const kept = keepClusters(clustering, (cluster) => sizes[cluster] >= minSize && !isTree(cluster));
  const small = countWhere(sizes.length, (cluster) => sizes[cluster] < minSize);
  return { clustering: kept, summary: { smallRemoved: small, treesRemoved: sizes.length - small - kept.clusterCount } };
}

/** Only a cluster with fewer edges than nodes can lack a cycle, and those few are looked at. */
function treeTest(graph: Topology, clustering: Clustering, team: Team): (cluster: number) => boolean {
  const inside = insideDegrees(graph, clustering.clusterOf, team);
  const arrangement = arrange(clustering);
  const { starts, members } = arrangement;
  const inducer = new Inducer(graph, arrangement);
  return (cluster) => {
    const nodes = starts[cluster + 1] - starts[cluster];
    let edges = 0;
    for (let place = starts[cluster]; place < starts[cluster + 1]; place++) edges += inside[members[place]] / 2;
    return (
      edges < nodes && edges === nodes - findComponents(inducer.induce(starts[cluster], starts[cluster + 1])).count
    );
  };
}
