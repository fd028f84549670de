import { atomOf } from "../atoms/atoms";
import { traitsOf } from "../atoms/terms";
import { pick } from "../linalg/subsets";
import { dense, denseEntry, forEachEntry, type LinearMap, totalEntryCount } from "../model/matrix";
import { subscriptsOf } from "../model/naming";
import { type AffinePart, type Constraint, flatSize, type Term, type Variable } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";
import { concatenate } from "../reduce/stacking/runs";
import type { Part } from "./part";

/** Of all ranks' excerpts together: the variables and ties may have this many entries, and so may the rows, and the terms. */
const MOST_ENTRIES = 1e6;

/** As much of a rank's part as rank 0 can hold beside the others'. Parts refer to the rank's own variables. */
export interface Excerpt {
  variables: (Variable & { isShared: boolean })[];
  linear: Float64Array;
  ties: Constraint[];
  constraints: Constraint[];
  terms: Term[];
  lacksRows: boolean;
  /** Of the terms that are left out: their variables, and whether any restricts its argument. */
  inLostTerms: number[];
  lacksDomains: boolean;
}

/** Of too many rows it keeps a sample by their multipliers, which run away in a conflict. Nothing if it cannot fit. */
export function excerptOf({ problem, overlap, isRepeated }: Part, multipliers: Float64Array): Excerpt | undefined {
  const { variables, objective } = problem;
  const room = MOST_ENTRIES / overlap.ranks.count;
  const isTie = (_: Constraint, k: number): boolean => overlap.isTieAt(k);
  const ties = problem.constraints.filter(isTie);
  const others = problem.constraints.filter((each, k) => !isTie(each, k) && !isRepeated(each));
  const nested = variables.flatMap(({ definition }) => definition?.arguments ?? []);
  if (flatSize(variables) - overlap.sharedEntries.length + entriesOf([...ties, ...nested]) > room) return undefined;

  const lacksRows = entriesOf(others) > room;
  let left = room;
  const sizeOfTerm = ({ argument, function: { matrix } }: Term): number =>
    entriesOf([argument]) + totalEntryCount(matrix ? [{ map: matrix }] : []);
  const bySize = objective.terms.toSorted((a, b) => sizeOfTerm(a) - sizeOfTerm(b));
  const terms = bySize.filter((term) => (left -= sizeOfTerm(term)) >= 0);
  const lost = bySize.slice(terms.length);
  return {
    variables: variables.map((variable, k) => ({ ...variable, isShared: overlap.isShared(k) })),
    linear: objective.linear,
    ties,
    constraints: lacksRows ? sampledRows(others, multipliers, room) : others,
    terms,
    lacksRows,
    inLostTerms: lost.flatMap(({ argument }) => argument.parts.map(({ variable }) => variable)),
    lacksDomains: lost.some((term) => traitsOf(term).isIndicator || atomOf(term.function).domain?.(term.function, 0)),
  };
}

function entriesOf(expressions: { parts: AffinePart[] }[]): number {
  return totalEntryCount(expressions.flatMap(({ parts }) => parts));
}

/**
 * Takes each row with a frequency in proportion to its multiplier, so that the rows of a wide conflict still balance.
 * The heaviest alone would not: of cases that no plane separates, the most misplaced are separated by the opposite one.
 */
function sampledRows(constraints: Constraint[], multipliers: Float64Array, room: number): Constraint[] {
  const linear = constraints.filter(({ cone }) => !cone);
  const weightsOf = ({ offset, lower }: Constraint): Float64Array =>
    multipliers.subarray(offset, offset + lower.length).map(Math.abs);
  const weights = concatenate(linear.map(weightsOf));
  const step = samplingStep(weights, Math.floor((room * weights.length) / entriesOf(linear)));
  let credit = 0;
  return linear.flatMap((constraint) => {
    const width = entriesOf([constraint]) / constraint.lower.length;
    const rows: number[] = [];
    weightsOf(constraint).forEach((weight, row) => {
      if (weight === 0 || (credit += Math.min(1, weight / step)) < 1) return;
      credit--;
      if ((room -= width) >= 0) rows.push(row);
    });
    return rows.length > 0 ? rowsOf(constraint, Int32Array.from(rows)) : [];
  });
}

/** The s for which Σ min(1, weight / s) is `count`, or 0 if no more weights than that are above zero. It sorts them. */
function samplingStep(weights: Float64Array, count: number): number {
  const heaviest = weights.sort().subarray(Math.max(0, weights.length - count));
  let rest = weights.subarray(0, weights.length - heaviest.length).reduce((total, weight) => total + weight, 0);
  let taken = 0;
  for (; taken < heaviest.length && heaviest[taken] * taken < rest; taken++) rest += heaviest[taken];
  return rest && rest / taken;
}

/** Its labels are the rows' places in the whole constraint, so a message names them as the model does. */
function rowsOf(constraint: Constraint, rows: Int32Array): Constraint {
  const { name, range, parts, lower, upper, members } = constraint;
  if (rows.length === lower.length) return constraint;
  return {
    ...{ name, range, offset: 0, shape: [rows.length], lower: pick(lower, rows), upper: pick(upper, rows) },
    labels: [Array.from(rows, (row) => subscriptsOf(constraint, row).join(", "))],
    members: members && Array.from(rows, (row) => ({ name: members[row].name, range: members[row].range })),
    parts: parts.map((part) => ({ ...part, map: pickRows(part.map, rows) })),
  };
}

function pickRows(map: LinearMap, rows: Int32Array): LinearMap {
  if (map.kind === "dense") {
    const picked = dense(rows.length, map.cols);
    for (let j = 0, at = 0; j < map.cols; j++) for (const i of rows) picked.values[at++] = denseEntry(map, i, j);
    return picked;
  }
  const places = new Int32Array(map.rows).fill(-1);
  rows.forEach((row, place) => (places[row] = place));
  const builder = new SparseBuilder();
  forEachEntry(map, (i, j, value) => places[i] >= 0 && builder.add(places[i], j, value));
  return builder.build(rows.length, map.cols);
}
