/** Matrix Market. A matrix that is not square is a bipartite network. */
import { InputError } from "../../core/errors.js";
import { Rows } from "../rows.js";
import { entryAt, integerAt, weightAt } from "./numbered.js";
import type { NetworkReader, Recogniser } from "./raw-network.js";

export const recognise: Recogniser = ({ head, hint }) =>
  /^\s*%+\s*MatrixMarket/i.test(head) || (hint === "mtx" && !/^\s*%\s*(sym|asym|bip)\s/.test(head));

export const read: NetworkReader = async (source, network) => {
  const banner = /^\s*%.*/.exec(source.head)?.[0].toLowerCase() ?? "";
  const dense = /\barray\b/.test(banner);
  const symmetric = /symmetric|hermitian/.test(banner);
  const rows = new Rows(source, "space");
  // Some archives write the size as a comment, and start with an entry.
  let commented: number[] | undefined;
  let size: number[] | undefined;
  let [count, row, column] = [0, 1, 1];
  await rows.forEach(() => {
    if (rows.count === 0) return;
    if (rows.marked) {
      const numbers = /^"%+\s*(\d+)\s+(\d+)\s+(\d+)"$/.exec(rows.excerpt().replaceAll("\\t", " "));
      commented = numbers?.slice(1).map(Number) ?? commented;
      return;
    }
    if (size === undefined) {
      const own =
        commented === undefined ||
        (rows.count === 3 && rows.integer(0) === commented[0] && rows.integer(1) === commented[1]);
      size = own
        ? (dense ? [0, 1] : [0, 1, 2]).map((cell) => integerAt(rows, cell, "the numbers of rows, columns and entries"))
        : (commented as number[]);
      if (dense) size[2] = symmetric ? (size[0] * (size[0] + 1)) / 2 : size[0] * size[1];
      if (own) return;
    }
    count++;
    if (dense) {
      const value = entryAt(rows, 0, network);
      if (value > 0) network.edges.add(row, column, value);
      if (++row > size[0]) row = symmetric ? ++column : Math.sign(++column);
    } else
      network.edges.add(
        integerAt(rows, 0, "a row", [1, size[0]]),
        integerAt(rows, 1, "a column", [1, size[1]]),
        weightAt(rows, 2, network),
      );
  });
  if (size === undefined) return;
  if (count !== size[2])
    throw new InputError(
      `${source.name}: its header promises ${size[2]} entries, and it has ${count}. Is it truncated?`,
    );
  if (!symmetric) network.matrices.push([0, network.edges.count]);
  network.bipartite ||= size[0] !== size[1];
  network.declaredCount = network.bipartite ? size[0] + size[1] : size[0];
};
