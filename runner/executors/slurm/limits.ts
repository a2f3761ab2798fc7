/** What the clusters allow. Whatever cannot be learnt is taken as unlimited. */
import { parseDuration } from "../../spec/units.js";
import { onClusters, rowsOf, slurm } from "./commands.js";
import type { Placement } from "./placement.js";

/** The most that one job can have, on one kind of node in one partition. */
export interface Room {
  readonly cores: number;
  readonly megabytes: number;
  readonly megabytesPerCore: number;
  readonly minutes: number;
  readonly leastNodes: number;
  readonly mostNodes: number;
}

export interface Limits {
  /** A job must fit one of these. There is at least one. */
  readonly rooms: readonly Room[];
  /** The most elements that a job array may have: 0 where arrays are switched off. */
  readonly arraySize: number;
}

const UNLIMITED = Number.POSITIVE_INFINITY;

/** A figure in what scontrol prints. It writes "no limit" as UNLIMITED or as 0. */
const figure = (text: string, name: string): number | undefined =>
  Number(new RegExp(`\\b${name}\\s*=\\s*(\\d+)`).exec(text)?.[1]) || undefined;

/** From a row of sinfo, the partition's settings, and the cluster's. */
function roomOf([, cpus = "", memory = "", time = ""]: readonly string[], partition: string, config: string): Room {
  // Either limit on memory in a partition takes the place of the cluster's.
  const rules = figure(partition, "MaxMemPer(?:Node|CPU)") === undefined ? config : partition;
  const cores = Math.min(Number.parseInt(cpus, 10) || UNLIMITED, figure(partition, "MaxCPUsPerNode") ?? UNLIMITED);
  const megabytesPerCore = figure(rules, "MaxMemPerCPU") ?? UNLIMITED;
  return {
    cores,
    megabytes: Math.min(
      Number.parseInt(memory, 10) || UNLIMITED,
      figure(rules, "MaxMemPerNode") ?? UNLIMITED,
      cores * megabytesPerCore,
    ),
    megabytesPerCore,
    minutes: (parseDuration(/^\d+:\d+$/.test(time) ? `0:${time.padStart(5, "0")}` : time) || UNLIMITED) / 60,
    leastNodes: figure(partition, "MinNodes") ?? 1,
    mostNodes: Math.min(figure(partition, "MaxNodes") ?? UNLIMITED, figure(partition, "TotalNodes") ?? UNLIMITED),
  };
}

function arraySizeOf(config: string): number {
  return Math.min(figure(config, "MaxArraySize") ?? 0, figure(config, "max_array_tasks") ?? UNLIMITED);
}

export async function queryLimits({ clusters, partition }: Placement, signal: AbortSignal): Promise<Limits> {
  const ask = async (program: string, where: string, ...args: string[]): Promise<string> => {
    const answer = await slurm(program, [...onClusters(where), ...args], { signal });
    return answer.ok ? answer.text : "";
  };
  const nameOf = (cells: string[]): string => cells[0].replace(/\*$/, "");
  const rows = rowsOf(await ask("sinfo", clusters, "--exact", "--all", "--format=%P|%c|%m|%l"), clusters).filter(
    ({ cells }) => (partition ? partition.split(",").includes(nameOf(cells)) : cells[0].endsWith("*")),
  );
  const rooms: Room[] = [];
  const arraySizes: number[] = [];
  // scontrol takes one cluster at a time.
  for (const cluster of new Set(rows.map((row) => row.cluster))) {
    const [config, partitions] = await Promise.all([
      ask("scontrol", cluster, "show", "config"),
      ask("scontrol", cluster, "--all", "--oneliner", "show", "partition"),
    ]);
    arraySizes.push(arraySizeOf(config));
    for (const { cells } of rows.filter((row) => row.cluster === cluster)) {
      const own = partitions.split("\n").find((line) => line.startsWith(`PartitionName=${nameOf(cells)} `));
      rooms.push(roomOf(cells, own ?? "", config));
    }
  }
  if (rooms.length > 0) return { rooms, arraySize: Math.min(...arraySizes) };
  // A site with no default partition may choose one as the job is submitted.
  const config = await ask("scontrol", clusters, "show", "config");
  return { rooms: [roomOf([], "", config)], arraySize: arraySizeOf(config) };
}
