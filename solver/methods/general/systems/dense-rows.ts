import type { Cholesky } from "../../../linalg/cholesky";
import { denseIn } from "../../../linalg/dense";
import type { Arena } from "../../../linalg/heap";
import type { DenseMatrix } from "../../../model/matrix";
import { forEachRowEntry, rowCount, type NormalEquations, type WeightedRows } from "./normal-equations";

const FIRST_BOOST = 1e-13;
const BOOST_GROWTH = 100;

/** W^½ · B · diag(columnScales) for the groups' rows, one under another. */
export function weightedRows(
  groups: WeightedRows[],
  { variables, size }: NormalEquations,
  arena: Arena,
  columnScales?: Float64Array,
): DenseMatrix {
  const stacked = denseIn(arena, rowCount(groups), size);
  const { rows, values } = stacked;
  let first = 0;
  for (const group of groups) {
    const roots = group.weights.map(Math.sqrt);
    forEachRowEntry(
      group,
      variables,
      (i, j, value) => (values[first + i + j * rows] = roots[i] * value * (columnScales?.[j] ?? 1)),
    );
    first += roots.length;
  }
  return stacked;
}

/**
 * Factors what `load` writes. If rounding has made it indefinite, its diagonal is raised until it is not, which only
 * shortens the x-step. Data so large that its squares overflow can never be factored, and then the solves give NaN.
 */
export function factorDefinite(cholesky: Cholesky, load: (matrix: DenseMatrix) => void): void {
  const { matrix, size } = cholesky;
  for (let boost = 0; boost < 1; boost = Math.max(FIRST_BOOST, boost * BOOST_GROWTH)) {
    load(matrix);
    for (let j = 0; j < size; j++) matrix.values[j * (size + 1)] *= 1 + boost;
    if (cholesky.factor()) return;
  }
}
