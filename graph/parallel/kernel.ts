/** The body of a parallel loop: does chunk `index`. `argument` is the number given to `Loop.run`. */
export type Body = (index: number, argument: number) => void;

/**
 * Code that every thread of a team can load: `setup` runs once per thread, takes the loop's shared values, and
 * allocates that thread's scratch memory. Thread 0 is the caller's.
 */
export interface Kernel<Shared, Made extends Body | Promise<Body> = Body> {
  /** The URL of the module that exports this kernel. */
  readonly module: string;
  /** The name it is exported under. */
  readonly name: string;
  readonly setup: (shared: Shared, thread: number) => Made;
}

/** Use as `export const name = defineKernel(import.meta.url, "name", setup)`. */
export function defineKernel<Shared, Made extends Body | Promise<Body> = Body>(
  module: string,
  name: string,
  setup: (shared: Shared, thread: number) => Made,
): Kernel<Shared, Made> {
  return { module, name, setup };
}
