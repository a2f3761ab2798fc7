/**
 * Whether the usual two columns are the ids. A bipartite list's two columns have no id in common either, so that alone
 * proves nothing: one of them must also look like something else, while another pair looks like edges.
 */
import type { Layout } from "../../layout.js";
import { isInteger, isNumber, share } from "../../sample.js";
import { isEntry, isZero } from "../numbered.js";
import { type Column, ifEdgeList, Pairing, pairingsOf, type Survey, spanOverlap } from "./survey.js";

const FEWEST_ROWS = 4;
const LEAST_LIKENESS = 0.45;
const DATE = /^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d)/;

const isFraction = (cell: string): boolean => isNumber(cell) && !isInteger(cell);
const rises = ({ integers }: Column): boolean =>
  integers?.every((value, row) => row === 0 || value >= integers[row - 1]) ?? false;
const isText = ({ cells }: Column): boolean =>
  share(cells, (cell) => cell !== "" && !isNumber(cell) && !DATE.test(cell)) > 0.9;

/** Whether it has each of the numbers 0..n-1, or 1..n, once. */
function numbersRows(column: Column): boolean {
  const { integers, neverRepeats } = column;
  return (
    neverRepeats &&
    integers !== undefined &&
    Math.min(...integers) <= 1 &&
    Math.max(...integers) - Math.min(...integers) === integers.length - 1
  );
}

export function doubtIdColumns(layout: Layout, survey: Survey): string | undefined {
  const [a, b] = layout.columns.map((at) => survey.columns[at]);
  if (a.cells.length < FEWEST_ROWS) return undefined;
  const usual = new Pairing(a, b, survey.whole);
  const rivals = pairingsOf(survey)
    .filter((rival) => !(rival.has(a) && rival.has(b)) && looksLikeEdges(rival))
    .sort((x, y) => y.likeness - x.likeness);
  for (const rival of rivals) {
    for (const suspect of [a, b].filter((column) => !rival.has(column))) {
      const nature = natureOf(suspect, usual, rival);
      if (nature !== undefined)
        return `${suspect.title} ${nature}, while ${rival.a.title} and ${rival.b.title} draw on the same ids. Use ${rival.setting} to read those. ${ifEdgeList(layout)}`;
    }
  }
  const doubt = doubtAlone(usual, survey);
  return doubt && `${doubt}. ${ifEdgeList(layout)}`;
}

/** Two columns of attributes, such as each end's school class, are often equal. The ends of edges seldom are. */
function looksLikeEdges({ a, b, likeness, loops }: Pairing): boolean {
  const measures = [a, b].some(
    ({ cells }) => share(cells, isFraction) > 0.5 && cells.some((cell) => /^-?0[.,]/.test(cell)),
  );
  return likeness >= LEAST_LIKENESS && loops <= 0.15 * a.cells.length && a.counts.size + b.counts.size > 4 && !measures;
}

/** What a column of the usual pair is, if the rival explains the table better. */
function natureOf(suspect: Column, usual: Pairing, rival: Pairing): string | undefined {
  const rows = suspect.cells.length;
  const partner = suspect === usual.a ? usual.b : usual.a;
  if (numbersRows(suspect) && rival.loops === 0 && rival.has(partner)) return "numbers the rows in some order";
  const cleaner = usual.loops > 0 && usual.loops + usual.repeats >= 0.15 * rows && rival.loops + rival.repeats === 0;
  if (!cleaner && rival.likeness <= 1.25 * usual.likeness) return undefined;
  if (share(suspect.cells, (cell) => DATE.test(cell)) > 0.9) return "holds dates or times";
  if (share(suspect.cells, isFraction) > 0.5) return "holds fractions, as weights or times do";
  const few = 2 * suspect.counts.size <= Math.max(rival.a.counts.size, rival.b.counts.size);
  if (suspect.integers === undefined && few && usual.likeness === 0)
    return "holds a few repeated words, as a kind of relation does";
  // A bipartite list with ratings has two columns of small numbers too, but those are equal as often as chance has it.
  const { loops, chanceLoops, repeats } = rival;
  const unrelated = (loops > 0 && loops >= chanceLoops / 3 && loops <= 3 * chanceLoops + 2) || repeats > 0;
  if (suspect.neverRepeats && !partner.neverRepeats && (rises(suspect) || !unrelated || suspect.integers === undefined))
    return "never repeats, as a row's number or a time does";
  if (suspect.integers === undefined || partner.integers === undefined) return undefined;
  const flawed = usual.repeats + usual.loops > 0;
  const apart = spanOverlap(suspect, partner) === 0;
  if (rises(suspect) && (apart ? flawed || !unrelated : usual.repeats > repeats))
    return "only rises, as a time or the layer of a multilayer list does";
  if ((few || cleaner) && usual.repeats + usual.loops >= 0.15 * rows + 2 * (repeats + loops))
    return "holds a few repeated numbers, as a weight or the layer of a multilayer list does";
  return undefined;
}

/** What speaks against the usual pair although no other draws on the same ids. */
function doubtAlone({ a, b, likeness, repeats }: Pairing, { columns }: Survey): string | undefined {
  if (likeness > 0) return undefined;
  const later = columns.slice(b.index + 1).find((column) => isText(column) && column.counts.size >= 3 * b.counts.size);
  const kinds = b.counts.size === 1 || (repeats >= 0.2 * a.cells.length && b.counts.size <= 20);
  if (
    isText(b) &&
    later !== undefined &&
    kinds &&
    !(later.neverRepeats && later.cells.some((cell) => cell.includes(" ")))
  )
    return `${b.title} holds a few repeated words, as a kind of relation does. Use ${new Pairing(a, later, true).setting} if the edges go to ${later.title}`;
  const values =
    b.cells.every(isEntry) && (share(b.cells, isZero) > 0.25 || b.cells.some((cell) => /^-?0[.,]\d/.test(cell)));
  if (a.neverRepeats && a.integers === undefined && values && a.cells.length > FEWEST_ROWS)
    return `each node has one row and ${b.title} holds values, as in a table of nodes, a clustering or a matrix that is not square`;
  return undefined;
}
