/** The two columns of ids that a header names, or else the usual two. */
import { setting } from "../advice.js";
import { type ChooseColumns, firstColumns } from "../choose-columns.js";
import { EDGE_COLUMNS, INDEX_COLUMN, NODE_WORD, namedColumns, plainName, twinColumns } from "../column-names.js";

export const chooseEdgeColumns: ChooseColumns = (source, header, body) => {
  if (header === null) return { columns: firstColumns(source, header, body), certain: false };
  const names = header.map(plainName);
  const named = namedColumns(header, EDGE_COLUMNS);
  // Behind two other columns, "start" and "end" are more often times than nodes.
  if (named !== undefined && !(named[0] >= 2 && names[named[0]] === "start")) return { columns: named, certain: true };
  const pair = (header.length > 2 ? twinColumns(header) : undefined) ?? named;
  if (pair === undefined) return { columns: firstColumns(source, header, body), certain: false };
  if (pair[0] >= 2 && !NODE_WORD.test(names[pair[0]]) && !INDEX_COLUMN.test(names[1])) {
    const [early, late] = [[0, 1], pair].map((columns) =>
      setting(
        "columns",
        columns.map((at) => header[at] || at + 1),
      ),
    );
    throw source.fault(body[0]?.line ?? 1, `two pairs of columns could hold the ids. Use ${early} or ${late}`);
  }
  return { columns: pair, certain: false };
};
