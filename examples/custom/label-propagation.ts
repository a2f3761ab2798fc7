import { defineClusterer } from "wellknit";

/** Raghavan, Albert and Kumara (2007): each node takes the label that most of its neighbours have. */
export default defineClusterer({
  name: "label-propagation",
  params: { rounds: { type: "integer", minimum: 1, default: 10 } },
  cluster({ nodeCount, offsets, neighbours }, { params, random, progress }) {
    const labels = Array.from({ length: nodeCount }, (_, node) => node);
    const order = [...labels];
    for (let round = 0; round < params.rounds; round++) {
      progress(round, params.rounds, "rounds");
      random.shuffle(order);
      for (const node of order) {
        const votes = new Map<number, number>();
        for (const neighbour of neighbours.subarray(offsets[node], offsets[node + 1])) {
          // A vote starts from a random fraction, which breaks ties.
          votes.set(labels[neighbour], (votes.get(labels[neighbour]) ?? random.float()) + 1);
        }
        for (const [label, count] of votes) if (count > (votes.get(labels[node]) ?? 0)) labels[node] = label;
      }
    }
    return labels;
  },
});
