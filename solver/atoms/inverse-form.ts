// trace(E' S⁻¹ E), for a symmetric positive definite S.
import { Cholesky } from "../linalg/cholesky";
import { withArena } from "../linalg/heap";
import { dot } from "../linalg/vector";
import type { DenseMatrix } from "../model/matrix";
import { type Columns, type Combination, type ConeForm, single, symmetricEntries } from "./cone-form";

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
  { rows: order, entries }: Columns,
  cols: number,
  side: (i: number, j: number) => Combination,
): Combination {
  const trace: Combination[] = [];
  const whole = symmetricEntries(order + cols, (i, j) => {
    if (i < order) return j < order ? single(entries[i + j * order]) : side(i, j - order);
    const entry = single(form.variable());
    if (i === j) trace.push(entry);
    return entry;
  });
  form.inCone({ kind: "semidefinite", order: order + cols }, whole);
  return trace.flat();
}
