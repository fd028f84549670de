// trace(E' S⁻¹ E), for a symmetric positive definite S.
import { Cholesky } from "../linalg/cholesky";
import { withArena } from "../linalg/heap";
import { dot } from "../linalg/vector";
import type { DenseMatrix } from "../model/matrix";
import {
  type Columns,
  type Combination,
  type ConeForm,
  diagonalRoots,
  single,
  symmetricEntries,
  times,
} from "./cone-form";

/** `sides` holds E's columns, one after another. */
export function inverseFormValue({ rows: order, values }: DenseMatrix, sides: Float64Array): number {
  return withArena((arena) => {
    const cholesky = new Cholesky(order, arena);
    if (!cholesky.factorShifted(1, arena.adopt(values), 0)) return Infinity;
    const solved = arena.copy(sides);
    for (let first = 0; first < sides.length; first += order) cholesky.solve(solved.subarray(first, first + order));
    return dot(solved, arena.adopt(sides));
  });
}

/** The least trace of a T for which [S, E; E', T] is semidefinite. */
export function inverseFormCone(
  form: ConeForm,
  matrix: Columns,
  cols: number,
  side: (i: number, j: number) => Combination,
): Combination {
  const { rows: order, entries } = matrix;
  const roots = diagonalRoots(form, matrix);
  const unit = form.expectedSize?.() ?? 1;
  const trace: Combination[] = [];
  const whole = symmetricEntries(order + cols, (i, j) => {
    if (j < order) return [[entries[i + j * order], 1 / (roots[i] * roots[j])]];
    if (i < order) return times(1 / (roots[i] * Math.sqrt(unit)), side(i, j - order));
    const entry = single(form.variable());
    if (i === j) trace.push(entry);
    return entry;
  });
  form.inCone({ kind: "semidefinite", order: order + cols }, whole);
  return times(unit, trace.flat());
}
