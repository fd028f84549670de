import { createCone } from "../cones/create-set";
import type { Violation } from "../cones/convex-set";
import { worstViolation } from "../cones/interval";
import { extremeEigenvalues } from "../cones/semidefinite";
import { withArena } from "../linalg/heap";
import { sizeOf, type Variable } from "../model/problem";

function valuesOf({ offset, shape }: Variable, x: Float64Array): Float64Array {
  return x.subarray(offset, offset + sizeOf(shape));
}

/** The worst relative violation of a variable's bounds, and where it is. */
export function boundViolation(variable: Variable, x: Float64Array, floor = 1): Violation {
  const values = valuesOf(variable, x);
  return worstViolation(variable, values, values, floor);
}

export function asymmetry({ symmetric, shape, offset }: Variable, x: Float64Array, floor = 1): number {
  const order = symmetric ? (shape[0] ?? 1) : 0;
  let worst = 0;
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < j; i++) {
      const above = x[offset + i + j * order];
      const below = x[offset + j + i * order];
      worst = Math.max(worst, Math.abs(above - below) / (floor + Math.abs(above) + Math.abs(below)));
    }
  }
  return worst;
}

/** How far a variable is outside its cone, beside its own size. */
export function coneViolation(variable: Variable, x: Float64Array, floor = 1): { amount: number; least: number } {
  const { cone, shape } = variable;
  if (!cone) return { amount: 0, least: 0 };
  const values = valuesOf(variable, x);
  return {
    amount: withArena((arena) => createCone(cone, arena).violation(values, values, floor, 0)),
    get least() {
      return extremeEigenvalues(shape[0] ?? 1, values).least;
    },
  };
}
