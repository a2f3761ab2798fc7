/** The body of a parallel loop: does chunk `index`. `argument` is the number given to `Loop.run`. */
export type Body<Value = void> = (index: number, argument: number) => Value;

/** Where a thread finds a piece of code. */
export interface Exported {
  /** The URL of the module that exports it. */
  readonly module: string;
  /** The name it is exported under. */
  readonly name: string;
}

/**
 * Code that every thread of a team can load: `setup` runs once per thread, takes the loop's shared values, and
 * allocates that thread's scratch memory. Thread 0 is the caller's.
 */
export interface Kernel<Shared, Value = void> extends Exported {
  readonly setup: (shared: Shared, thread: number) => Body<Value>;
}

/** A kernel whose setup must wait, to import a module for instance. */
export interface AsyncKernel<Shared, Value = void> extends Exported {
  readonly setup: (shared: Shared, thread: number) => Promise<Body<Value>>;
}

/** Use as `export const name = defineKernel(import.meta.url, "name", setup)`. */
export function defineKernel<Shared, Value = void>(
  module: string,
  name: string,
  setup: Kernel<Shared, Value>["setup"],
): Kernel<Shared, Value> {
  return { module, name, setup };
}

export function defineAsyncKernel<Shared, Value = void>(
  module: string,
  name: string,
  setup: AsyncKernel<Shared, Value>["setup"],
): AsyncKernel<Shared, Value> {
  return { module, name, setup };
}
