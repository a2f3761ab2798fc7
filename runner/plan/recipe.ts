/**
 * A recipe is the hash of all that a task is made from, back to the user's files. Unlike a key it is known before
 * anything has run, so it can tell at once which files of an output folder belong to another run.
 */
import { type Hashes, keyOf, keyRecord } from "./key.js";
import type { Task } from "./types.js";

/** `tasks` come after those that they read. Shards change no result, and so no recipe. */
export function recipesOf(tasks: readonly Task[], hashes: Omit<Hashes, "output">): Map<Task, string> {
  const recipes = new Map<Task, string>();
  for (const task of tasks) {
    const { shards: _, ...unsharded } = task.inputs;
    const whole = task.part === undefined ? task : { ...task, part: undefined, inputs: unsharded };
    recipes.set(
      task,
      keyOf(keyRecord(whole, { ...hashes, output: (source) => `${recipes.get(source.task)} ${source.output}` })),
    );
  }
  return recipes;
}
