import { copyRows } from "../linalg/bulk";
import { denseIn } from "../linalg/dense";
import { raiseToLargest } from "../linalg/generated/passes";
import { type Arena, withArena } from "../linalg/heap";
import { magnitudesIn } from "../linalg/magnitudes";
import { ABSENT } from "../linalg/subsets";
import type { Diagnostic, SourceRange } from "../model/diagnostic";
import { dense, entryCount, type LinearMap, type Matrix, unscaled } from "../model/matrix";
import { flatSize, sizeOf, type AffinePart, type Problem } from "../model/problem";
import { formatNumber, locateEntry } from "../model/naming";
import { storageOf } from "../model/sparse-matrix";

/** Past this ratio, one row or column is at the edge of what the default tolerance resolves beside another. */
const WORST_GOOD_RATIO = 1e7;
const WORST_GOOD_COST_RATIO = 1e9;
/** Of a larger dense matrix only a band of rows and one of columns is read: their sizes show in any part of them. */
const DENSE_ENTRIES_READ = 200_000;
const BAND = 8;

interface Extreme {
  size: number;
  locate: () => { name: string; range: SourceRange };
}

/** Tracks the least and greatest of some sizes. Naming them is put off, since only two are ever shown. */
class Spread {
  least: Extreme | undefined;
  greatest: Extreme | undefined;

  add(values: Float64Array, locate: (index: number) => ReturnType<Extreme["locate"]>): void {
    const { leastAt, greatestAt } = magnitudesIn(values);
    const [least, greatest] = [Math.abs(values[leastAt]), Math.abs(values[greatestAt])];
    if (least < (this.least?.size ?? Infinity)) this.least = { size: least, locate: () => locate(leastAt) };
    if (greatest > (this.greatest?.size ?? 0)) this.greatest = { size: greatest, locate: () => locate(greatestAt) };
  }

  warning(file: string, what: string, worstGoodRatio: number): Diagnostic[] {
    const { least, greatest } = this;
    if (!least || !greatest || greatest.size <= worstGoodRatio * least.size) return [];
    const [small, large] = [least.locate(), greatest.locate()];
    const message =
      `The data is badly scaled: ${what} ${formatNumber(greatest.size, 2)} for ${large.name} but only ` +
      `${formatNumber(least.size, 2)} for ${small.name}. This can slow the solve and blur the small entries. ` +
      "Choose units that bring them closer.";
    const related = [{ file, ...small.range, message: `The small end: ${small.name}.` }];
    return [{ severity: "warning", code: "badly-scaled", message, file, ...large.range, related }];
  }
}

/** Warns when the largest coefficients of the rows and columns, or the costs, span many orders of magnitude. */
export function scalingWarnings(problem: Problem): Diagnostic[] {
  // The solve takes over an arena's pages at once, and would leave garbage uncollected until its end.
  return withArena((scratch) => measureSpreads(problem, scratch));
}

function measureSpreads({ variables, constraints, objective, file }: Problem, scratch: Arena): Diagnostic[] {
  const columns = scratch.vector(flatSize(variables));
  const measure = (parts: AffinePart[], rows: Float64Array): void => {
    for (const { map, scale, variable } of parts)
      measureMap(
        map,
        Math.abs(scale),
        rows,
        columns.subarray(variables[variable].offset, variables[variable].offset + map.cols),
      );
  };
  const rows = scratch.vector(flatSize(constraints));
  for (const { parts, offset, shape } of constraints) measure(parts, rows.subarray(offset, offset + sizeOf(shape)));
  for (const { argument } of objective.terms) {
    // A bare variable in a term carries no data.
    const data = argument.parts.filter(({ map }) => map.kind !== "identity");
    if (data.length > 0) measure(data, scratch.vector(sizeOf(argument.shape)));
  }
  const coefficients = new Spread();
  coefficients.add(rows, (i) => locateEntry(constraints, i));
  coefficients.add(columns, (j) => locateEntry(variables, j));
  const costs = new Spread();
  costs.add(objective.linear, (j) => locateEntry(variables, j));
  return [
    ...coefficients.warning(file, "the largest coefficient is", WORST_GOOD_RATIO),
    ...costs.warning(file, "the cost is", WORST_GOOD_COST_RATIO),
  ];
}

/** Raises each row's and column's size to its largest coefficient. A product of matrices is left out. */
function measureMap(map: LinearMap, scale: number, rows: Float64Array, columns: Float64Array): void {
  if (map.kind === "kronecker") return;
  const { factors = ABSENT, map: stored } = unscaled(map);
  const raise = (part: Matrix): void =>
    raiseToLargest(part.rows, part.cols, ...storageOf(part), factors, scale, rows, columns);
  if (stored.kind !== "dense" || entryCount(stored) <= DENSE_ENTRIES_READ) return raise(stored);
  const [height, width] = [Math.min(BAND, map.rows), Math.min(BAND, map.cols)];
  raise(dense(map.rows, width, stored.values.subarray(0, map.rows * width)));
  withArena((arena) => {
    const top = denseIn(arena, height, map.cols);
    copyRows(stored, 0, top);
    raise(top);
  });
}
