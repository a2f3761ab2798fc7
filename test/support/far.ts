/** Arrays and graphs of billions of entries that cost no memory, since all but their last entries are never touched. */
import { MAX_EDGES } from "#dist/graph/core/types";

/** Numbers of edges at which lengths in bytes, or indices, outgrow 32 bits. */
export const FAR_EDGES = [2 ** 29 + 4, 2 ** 30 + 4, MAX_EDGES];

/** A shared array of `length` entries that ends with `tail`. Skips the test where the system will not reserve it, but never in CI. */
export function endingWith(tail, length, { skip }) {
  try {
    const array = new tail.constructor(new SharedArrayBuffer(length * tail.BYTES_PER_ELEMENT));
    array.set(tail, length - tail.length);
    return array;
  } catch (error) {
    if (!process.env.CI && /allocation failed/.test(error.message)) skip(`${length} entries cannot be reserved here`);
    throw error;
  }
}

/** The graph with its rows behind a filler that belongs to no node, so that it counts as `edgeCount` edges. */
export function behindFiller(graph, edgeCount, context) {
  const filler = 2 * (edgeCount - graph.edgeCount);
  const offsets = new Uint32Array(new SharedArrayBuffer(graph.offsets.byteLength));
  offsets.set(graph.offsets.map((offset) => filler + offset));
  const neighbours = endingWith(graph.neighbours, 2 * edgeCount, context);
  const weights = graph.weights && endingWith(graph.weights, 2 * edgeCount, context);
  return { ...graph, edgeCount, offsets, neighbours, weights };
}
