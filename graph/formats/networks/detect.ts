import { InputError } from "../../core/errors.js";
import type { NetworkFormat } from "../names.js";
import type { TextSource } from "../source.js";

/** A file's format from its first lines, and from its name where they cannot tell. */
export function detectNetwork(source: TextSource): NetworkFormat {
  const { head, hint } = source;
  const body = head.replace(/^(\s*[#%].*[\r\n])*\s*/, "");
  if (/^\s*%+\s*MatrixMarket/i.test(head)) return "mtx";
  if (/^\s*%\s*(sym|asym|bip)(\s+[a-z]+)?[ \t]*[\r\n]/.test(head)) return "konect";
  if (/^\*(vertices|network|nodes|arcs|edges|links)\b/i.test(body)) return "pajek";
  if (/^(\w+\s+("[^"]*"|[\d.]+)\s+){0,5}graph\s*\[/i.test(body)) return "gml";
  if (/^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)/i.test(body)) {
    if (/<(\w+:)?graphml[\s>]/.test(head) || !/<(gexf|html)/i.test(head)) return "graphml";
    throw new InputError(
      `${source.name}: this is ${/<gexf/.test(head) ? "GEXF. Export it as GraphML, GML or an edge list" : "a web page, not a network"}`,
    );
  }
  if (/^(\{\s*"|\[\s*[[{]|(strict\s+)?(di)?graph\b[^\n]*\{|dl\s+n\s*=)/i.test(body)) {
    throw new InputError(`${source.name}: this seems to be JSON, DOT or DL. Export it as GraphML, GML or an edge list`);
  }
  if (hint === "mtx" || hint === "adjacency") return hint;
  return looksLikeMetis(source, body) ? "metis" : "edges";
}

/** Its first line has the numbers of nodes and edges, and line i the neighbours of node i. */
function looksLikeMetis({ hint, last, end, head }: TextSource, body: string): boolean {
  const [first, ...rows] = body.split(/\r\n?|\n/).filter((line) => !line.startsWith("%"));
  const [, nodes, edges, format = "0"] = /^(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+\d+)?)?\s*$/.exec(first) ?? [];
  if (nodes === undefined) return false;
  const cells = rows.map((row) => row.split(/\s+/).filter(Boolean));
  const pairs = cells.slice(0, -1).every((row) => row.length === 2 || row.length === 0);
  const whole = last && head.length === end;
  const adds =
    cells.flat().length === (format.endsWith("1") ? 4 : 2) * Number(edges) &&
    cells.findLastIndex((row) => row.length > 0) < Number(nodes);
  if (hint === "metis") return !pairs || (whole ? adds : Number(nodes) === Number(edges));
  if (whole) return adds && !pairs && cells.length >= Number(nodes);
  // In a larger file, each edge among the first nodes must be listed from both ends.
  const listed = cells.slice(0, Math.min(cells.length - 1, 2000)).map((row) => new Set(row.map(Number)));
  const links = listed.flatMap((row, node) =>
    [...row].filter((other) => other <= listed.length).map((other) => listed[other - 1]?.has(node + 1)),
  );
  return !pairs && links.length >= 10 && links.every(Boolean);
}
