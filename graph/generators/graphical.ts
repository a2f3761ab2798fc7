/** Which degree sequences a simple graph can have, and a graph for them. */
import { sortedIndices } from "../core/arrays.js";

/**
 * The stubs that the largest degrees have no partners for: the worst breach of the inequalities of Erdős and Gallai.
 * A sequence with an even sum has a simple graph if and only if this is 0. Degrees must be below their number.
 */
export function shortfall(degrees: Int32Array): number {
  const withDegree = new Int32Array(degrees.length + 1);
  for (let node = 0; node < degrees.length; node++) withDegree[degrees[node]]++;
  let worst = 0;
  let excess = 0;
  // The k-th largest degree asks for itself plus one, and brings within reach a stub of each node of degree k or more.
  for (let k = 1, degree = degrees.length, larger = 0, reached = degrees.length; ; k++) {
    while (degree >= k && larger < k) larger += withDegree[--degree];
    if (degree < k) return worst;
    reached -= withDegree[k - 1];
    excess += degree + 1 - reached;
    worst = Math.max(worst, excess);
  }
}

/**
 * Havel and Hakimi's graph, as pairs of ends: the node with most stubs left is joined to those with the next most.
 * It has the given degrees if any graph has, and otherwise leaves some stubs over.
 */
export function havelHakimi(degrees: Int32Array): Int32Array {
  const order = sortedIndices(degrees.length, (a, b) => degrees[b] - degrees[a]);
  const left = order.map((node) => degrees[node]);
  const firstBelow = (stubs: number, from: number): number => {
    let [low, high] = [from, left.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (left[middle] < stubs) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  const ends = new Int32Array(degrees.reduce((sum, degree) => sum + degree, 0));
  let used = 0;
  for (let top = 0; top < left.length; top++) {
    const end = Math.min(top + 1 + left[top], firstBelow(1, top + 1));
    if (end === top + 1) break;
    // Of the nodes that tie for the last places, the hindmost are taken, so that `left` stays in order.
    const tied = firstBelow(left[end - 1] + 1, top + 1);
    const skipped = firstBelow(left[end - 1], top + 1) - end;
    for (let at = top + 1; at < end; at++) {
      const partner = at < tied ? at : at + skipped;
      left[partner]--;
      ends[used++] = order[top];
      ends[used++] = order[partner];
    }
  }
  return ends.subarray(0, used);
}
