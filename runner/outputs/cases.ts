/** One table that compares the cases of a sweep. */
import type { TaskRecord } from "../record.js";

export interface Comparison {
  /** The keys of the cases, then `stage.figure` for each figure. */
  readonly columns: string[];
  readonly rows: unknown[][];
  readonly keyCount: number;
  /** The columns of the last stages' headline figures, the result's first. */
  readonly headline: string[];
}

const isPartOf = (part: TaskRecord["case"], whole: TaskRecord["case"]): boolean =>
  Object.entries(part).every(([key, value]) => JSON.stringify(whole[key]) === JSON.stringify(value));

/** A row for each case that no other extends, with the figures of its own tasks and of those that lead to them. */
export function compareCases(tasks: readonly TaskRecord[]): Comparison | null {
  const swept = tasks.filter((task) => Object.keys(task.case).length > 0 && task.shard === undefined);
  if (swept.length === 0) return null;
  const byId = new Map(swept.map((task) => [task.id, task]));
  const parentsOf = (task: TaskRecord): TaskRecord[] =>
    Object.values(task.reads)
      .flat()
      .flatMap((id) => byId.get(id) ?? []);
  const groups = new Map<string, Set<TaskRecord>>();
  const groupOf = (task: TaskRecord): string => JSON.stringify(task.case);
  for (const task of swept) groups.set(groupOf(task), (groups.get(groupOf(task)) ?? new Set()).add(task));
  const extended = new Set(
    swept.flatMap((task) =>
      parentsOf(task)
        .map(groupOf)
        .filter((group) => group !== groupOf(task)),
    ),
  );
  const keys = [...new Set(swept.flatMap((task) => Object.keys(task.case)))];
  const figuresOf = ({ stage, summary }: TaskRecord): [string, unknown][] =>
    Object.entries(summary).map(([name, value]) => [`${stage}.${name}`, value]);
  const figures = [...new Set(swept.flatMap((task) => figuresOf(task).map(([name]) => name)))];
  const rows = [...groups]
    .filter(([group]) => !extended.has(group))
    .map(([, own]) => {
      const members = new Set(own);
      const [{ case: label }] = own;
      for (const task of members) {
        for (const parent of parentsOf(task))
          for (const other of groups.get(groupOf(parent)) ?? []) if (isPartOf(other.case, label)) members.add(other);
      }
      const values = new Map([...members].flatMap(figuresOf));
      const show = (value: unknown): unknown => (typeof value === "object" ? JSON.stringify(value) : value);
      return [...keys.map((key) => show(label[key])), ...figures.map((name) => values.get(name))];
    });
  const read = new Set(swept.flatMap(parentsOf));
  const last = [
    ...swept.filter((task) => task.stage === "final"),
    ...swept.filter((task) => !read.has(task)).reverse(),
  ];
  const headline = [...new Set(last.flatMap(({ stage, headline: names }) => names.map((name) => `${stage}.${name}`)))];
  return { columns: [...keys, ...figures], rows, keyCount: keys.length, headline };
}
