import { CLUSTERING_COLUMNS, namedColumns } from "../column-names.js";
import type { ClusteringFormat } from "../names.js";
import { isNumber, share, takeSample } from "../sample.js";
import type { TextSource } from "../source.js";
import type { ClusteringOptions } from "./memberships.js";

/** In two columns, clusters repeat down the second. With a cluster on each line, hardly anything repeats. */
export function detectClustering(source: TextSource, options: ClusteringOptions): ClusteringFormat {
  const { head, hint } = source;
  const body = head.replace(/^(\s*[#%].*[\r\n])*\s*/, "");
  if (/^\*(vertices|partition)\b/i.test(body)) return "pajek";
  if (/^\d+(:\d+)+ +[\d.e+-]+ +"/.test(body)) return "infomap-tree";
  if (/^# *(node_id|node) +(module|cluster) +flow/m.test(head)) return "infomap-clu";
  if (options.columns !== undefined || options.header === true) return "columns";
  if (hint === "lines") return "lines";
  const lines = body.split(/[\r\n]+/).slice(0, -1);
  if (lines.length > 0 && lines.every((line) => /^\d+\t(\d+ )+$/.test(line))) return "lfr";
  const { rows, comments } = takeSample(source, options.separator, options.comments !== false);
  const cells = rows.map((row) => row.cells);
  const named = [...comments.slice(-1), ...rows.slice(0, 3)].some(
    (row) => namedColumns(row.cells, CLUSTERING_COLUMNS) !== undefined,
  );
  const textAboveNumbers =
    cells.length > 1 && !cells[0].some((cell) => isNumber(cell) && cells[0][0] !== "") && cells[1].some(isNumber);
  if (named || textAboveNumbers || cells[0]?.[0] === "") return "columns";
  const distinct = (column: number): number => {
    const values = cells.flatMap((row) => row[column] ?? []);
    return new Set(values).size / Math.max(1, values.length);
  };
  const widths = new Set(cells.map((row) => row.length));
  const widest = Math.max(...widths);
  if (widest <= 2) return "columns";
  if (widths.size === 1)
    return distinct(1) === 1 && distinct(2) === 1 && cells.every((row) => !/[.]/.test(row[2]) || !isNumber(row[2]))
      ? "lines"
      : "columns";
  const mostlyPairs = share(cells, (row) => row.length === 2) > 0.5;
  return mostlyPairs && distinct(0) === 1 && distinct(1) < 0.7 ? "lfr" : "lines";
}
