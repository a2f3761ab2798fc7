import { expect, it } from "vitest";
import { graphText } from "#dist/graph/formats/write-text";
import { graphFromEdges } from "#dist/index";

const lengths = (most) => Array.from({ length: most }, (_, i) => i + 1);

it.each([
  [
    "integers",
    lengths(16).map((most) =>
      lengths(most)
        .map((length) => 10 ** (length - 1))
        .concat(0),
    ),
  ],
  ["negative integers", lengths(16).map((most) => [-(10 ** (most - 1)), 0, 7])],
  [
    "text",
    lengths(40).map((most) =>
      lengths(most)
        .map((length) => "x".repeat(length))
        .concat("é"),
    ),
  ],
])("writes %s of every length", (_, lists) => {
  for (const ids of lists) {
    const pairs = ids.flatMap((u, i) => ids.slice(0, i).map((v) => [u, v]));
    const graph = graphFromEdges(pairs);
    const text = Array.from(graphText(graph, graph.labels, "tsv"), (piece) => Buffer.from(piece).toString()).join("");
    const inOrder = (lines) => lines.map((ends) => ends.map(String).sort().join()).sort();
    expect(
      inOrder(
        text
          .trimEnd()
          .split("\n")
          .map((line) => line.split("\t")),
      ),
    ).toEqual(inOrder(pairs));
  }
});
