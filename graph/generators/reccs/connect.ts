/** The published steps inside one cluster. Each adds edges, between nodes with degree to spare where it can. */
import { findComponents, type Parts } from "../../connectivity/components.js";
import { minCutSides } from "../../connectivity/cut-sides.js";
import { cappedMinCut } from "../../connectivity/min-cut.js";
import type { Random } from "../../core/random.js";
import { range } from "../../core/table.js";
import { defineClusterWork } from "../../parallel/per-cluster.js";
import { fitLargestFirst } from "./fit.js";
import { Growing } from "./growing.js";

export interface ConnectOptions {
  readonly cuts: Int32Array;
  /** Each node's degree in the reference, less its degree so far. */
  readonly spare: Int32Array;
  /** RECCS++: components are joined as a part of the first step, and degrees are fitted inside the cluster. */
  readonly perCluster: boolean;
}

/** Returns the added edges, as pairs of nodes of the whole graph. */
export const connectCluster = defineClusterWork(
  import.meta.url,
  "connectCluster",
  ({ graph, nodes, index, random }, options: ConnectOptions) => {
    const growing = new Growing(
      graph,
      nodes.map((node) => options.spare[node]),
      random,
    );
    const cut = Math.min(options.cuts[index], graph.nodeCount - 1);
    if (cut > 0) {
      if (options.perCluster) chainComponents(growing);
      raiseDegrees(growing, cut, random);
      raiseCut(growing, cut);
    }
    if (options.perCluster) fitLargestFirst(growing);
    return Int32Array.from(growing.added, (node) => nodes[node]);
  },
);

function membersOf({ partOf, count }: Parts, nodeCount: number): number[][] {
  const members = Array.from({ length: count }, (): number[] => []);
  for (let node = 0; node < nodeCount; node++) if (partOf[node] >= 0) members[partOf[node]].push(node);
  return members.filter((part) => part.length > 0);
}

/** Joins each component to those before it at its node of lowest degree, which needs an edge the most. */
function chainComponents(growing: Growing): void {
  const { base, spare } = growing;
  const components = findComponents(base);
  const [largest, ...others] = membersOf(components, base.nodeCount).sort((a, b) => b.length - a.length);
  const joined = new Set([components.partOf[largest[0]]]);
  const need = (node: number): number => growing.degree(node) + (spare[node] > 0 ? 0 : base.nodeCount);
  for (const component of others) {
    const lowest = component.reduce((a, b) => (need(b) < need(a) ? b : a));
    growing.join(
      lowest,
      growing.find((node) => joined.has(components.partOf[node])),
    );
    joined.add(components.partOf[lowest]);
  }
}

function raiseDegrees(growing: Growing, least: number, random: Random): void {
  const low = range(growing.base.nodeCount).filter((node) => growing.degree(node) < least);
  random.shuffle(low);
  for (const node of low)
    while (growing.degree(node) < least)
      growing.join(
        node,
        growing.find((other) => growing.canJoin(node, other)),
      );
}

/** Joins the components, then adds edges across minimum cuts until none is below the target. Each round adds some. */
function raiseCut(growing: Growing, target: number): void {
  const { spare } = growing;
  for (;;) {
    const graph = growing.snapshot();
    const components = findComponents(graph);
    const cut = components.count > 1 ? 0 : cappedMinCut(graph, target);
    if (cut >= target) return;
    const parts = cut === 0 ? components : minCutSides(graph, cut);
    const sides = membersOf(parts, graph.nodeCount).sort((a, b) => b.length - a.length);
    for (const side of cut === 0 ? sides.slice(1) : sides) {
      const outside = (node: number): boolean => parts.partOf[node] !== parts.partOf[side[0]];
      for (let missing = target - cut, tried = 0; missing > 0 && tried < side.length; ) {
        if (tried === 0) side.sort((a, b) => spare[b] - spare[a]);
        const partner = growing.find((node) => outside(node) && growing.canJoin(side[tried], node));
        if (partner < 0) tried++;
        else {
          growing.join(side[tried], partner);
          missing--;
        }
      }
    }
  }
}
