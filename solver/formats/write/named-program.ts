import type { Cone } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";

/**
 *     minimize or maximize  ½x'Px + c'x + constant   subject to   lower ≤ (x, Ax) ≤ upper
 *
 * The objective is in the model's own sense. Bounds, names and cones number the n + m entries (x, Ax).
 */
export interface NamedProgram {
  title: string;
  sense: "minimize" | "maximize";
  /** P, with both triangles. */
  hessian: SparseMatrix;
  linear: Float64Array;
  constant: number;
  matrix: SparseMatrix;
  lower: Float64Array;
  upper: Float64Array;
  /** The rows from `first` on, less their lower ends, lie in the cone. */
  cones: { first: number; cone: Cone }[];
  /** As results give them. Absent for what was added in rewriting the model. */
  names: (string | undefined)[];
}

/** The shortest text that is read back as the same number. */
export function numberText(value: number): string {
  return String(value + 0);
}

export function* entriesOf(
  { columnStart, rowIndex, values }: SparseMatrix,
  column: number,
): Generator<[row: number, value: number]> {
  for (let at = columnStart[column]; at < columnStart[column + 1]; at++)
    if (values[at] !== 0) yield [rowIndex[at], values[at]];
}
