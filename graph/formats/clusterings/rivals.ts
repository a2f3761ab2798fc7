/** A column is passed over if its first rows repeat another's or never vary. The rest of the table must bear that out. */
import { CLUSTER_NAMES, NODE_NAMES, namesMeasure } from "./column-names.js";
import { type Column, isIndex, isUnique, sameCells, samePartition } from "./sampled-column.js";

type Cell = (column: number) => string;

const rankOf = ({ name = "" }: Column, names: readonly ((name: string) => boolean)[]): number =>
  names.findIndex((test) => test(name));

export function watchRivals(
  columns: readonly Column[],
  node: Column,
  cluster: Column,
  doubt: (rival: Column, forNodes: boolean) => Error,
): ((cell: Cell) => void) | undefined {
  const checks = columns.flatMap((rival) => {
    if (rival === node || rival === cluster || isIndex(rival) || namesMeasure(rival.name ?? "")) return [];
    const forNodes = sameCells(node, rival);
    const holds = forNodes ? staysTheNode(rival, node) : addsNoClustering(rival, cluster);
    return holds === undefined ? [] : [{ rival, forNodes, holds }];
  });
  if (checks.length === 0) return undefined;
  return (cell) => {
    for (const { rival, forNodes, holds } of checks) if (!holds(cell)) throw doubt(rival, forNodes);
  };
}

function staysTheNode(rival: Column, node: Column): ((cell: Cell) => boolean) | undefined {
  return rankOf(rival, NODE_NAMES) === rankOf(node, NODE_NAMES)
    ? (cell) => cell(rival.at) === cell(node.at)
    : undefined;
}

function addsNoClustering(rival: Column, cluster: Column): ((cell: Cell) => boolean) | undefined {
  const rank = rankOf(cluster, CLUSTER_NAMES);
  if (rankOf(rival, CLUSTER_NAMES) !== rank || (rank < 0 && isUnique(rival))) return undefined;
  if (rival.distinct === 1 && rank < 0) return (cell) => cell(rival.at) === rival.values[0] || cell(rival.at) === "";
  if (!samePartition(cluster, rival)) return undefined;
  const [there, back] = [new Map<string, string>(), new Map<string, string>()];
  return (cell) => {
    const [ours, theirs] = [cell(cluster.at), cell(rival.at)];
    if (!there.has(ours) && !back.has(theirs)) {
      there.set(ours, theirs);
      back.set(theirs, ours);
    }
    return there.get(ours) === theirs;
  };
}
