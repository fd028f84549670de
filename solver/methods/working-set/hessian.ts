import type { Arena } from "../../linalg/heap";

/** Overwrites `solution`, which holds a guess. An iterative solver shrinks the guess's residual by `reduction`. */
export type Solver = (rightSide: Float64Array, solution: Float64Array, reduction: number) => void;

/** A_W'A_W for the columns W of a working set. Costs are in multiplications at the speed of a matrix-vector product. */
export interface Hessian {
  /** How its systems are solved, for the report. */
  readonly method: string;
  /** The cost of all that it and its solvers have done. */
  readonly spent: number;
  /** It has cost so much more than expected that another method deserves a look. */
  readonly isExhausted?: boolean;
  /** out = A_W'A_W · vector */
  times(vector: Float64Array, out: Float64Array): void;
  /** For (A_F'A_F + diag(shift)), where F is a rising list of positions in W. Nothing if that cannot be factored. */
  solver(face: Int32Array, shift: Float64Array, arena: Arena): Solver | undefined;
  /** Of making a solver for this many columns and using it once, to full accuracy. */
  solverCost(size: number): number;
}

/** A blocked factorisation or product multiplies about this many times faster than a matrix-vector product. */
export const BLOCKED_SPEEDUP = 3;

export function choleskyCost(order: number): number {
  return order ** 3 / (6 * BLOCKED_SPEEDUP) + 2 * order ** 2;
}
