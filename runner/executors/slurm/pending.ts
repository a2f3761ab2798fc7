/** Tells a job that waits its turn from one that would wait for ever. The names are Slurm's job reason codes. */
import type { JobState } from "./commands.js";
import type { Room } from "./limits.js";
import type { Resources } from "./ticket.js";

const OTHER = "or choose another --partition or --qos";
/** Reasons that hold in whichever partition the job waits, with their ways out. */
const ANYWHERE: readonly [RegExp, string][] = [
  [/^InvalidAccount$/, "Give an --account that you may use"],
  [/^InvalidQOS$/, "Give a --qos that you may use"],
  [/^DependencyNeverSatisfied$/, "Remove the --dependency from your Slurm options"],
  [/^ReservationDeleted$/, "Remove the --reservation from your Slurm options"],
];
/** Limits on one job. Those on all the jobs of a user, an account or a group pass as others end. */
const IN_PARTITION: readonly [RegExp, string][] = [
  [
    /^PartitionTimeLimit$|^(QOS|Assoc)Max(WallDuration|\w+Minutes)PerJob/,
    `Give a shorter --time, or "timeout" if the stage has one, ${OTHER}`,
  ],
  [/^MaxMemPerLimit$|^(QOS|Assoc)MaxMem\w*Per(Job|Node)/, `Give the stage a smaller "memory", ${OTHER}`],
  [/^(QOS|Assoc)MaxCpuPer(Job|Node)/, `Give the stage fewer "cores", ${OTHER}`],
  [/^(QOS|Assoc)Max\w+Per(Job|Node)/, `Ask for less in the stage's settings and your Slurm options, ${OTHER}`],
  [/^QOSMin/, `Ask for at least the minimum of the QOS, ${OTHER}`],
  [/^(Account|QOS)NotAllowed$/, "Choose a --partition that allows your --account and --qos"],
  [
    /^(PartitionConfig|BadConstraints)$/,
    'No node of the partition suits it. Change the stage\'s "cores" or "memory", your Slurm options, or the --partition',
  ],
];

export const fits = ({ cores, megabytes, minutes }: Resources, room: Room): boolean =>
  cores <= room.cores && megabytes <= room.megabytes && minutes <= room.minutes;

/** What the user can change, if the job will never start. A reason that is not known here may clear. */
export function wayOut(
  { reason, partition = "" }: JobState,
  asked: Resources & { nodes: number },
  rooms: readonly Room[],
): string | undefined {
  // Slurm also gives this reason while nodes are down or drained.
  if (reason === "PartitionNodeLimit")
    return rooms.some(({ leastNodes, mostNodes }) => !(asked.nodes < leastNodes || asked.nodes > mostNodes))
      ? undefined
      : `Choose a --partition that takes jobs of ${asked.nodes === 1 ? "one node" : `${asked.nodes} nodes`}`;
  // Slurm shows the reason of only one of several partitions, and another may just be busy.
  const elsewhere = partition.includes(",") && rooms.some((room) => fits(asked, room));
  return [...ANYWHERE, ...(elsewhere ? [] : IN_PARTITION)].find(([pattern]) => pattern.test(reason))?.[1];
}

/** How long a reason must stand. A cluster with no accounting can show InvalidAccount until its next backfill pass. */
export const patienceMilliseconds = (reason: string): number => (reason === "InvalidAccount" ? 300_000 : 1000);
