import { createCone } from "../cones/create-set";
import type { Violation } from "../cones/convex-set";
import { worstViolation } from "../cones/interval";
import { extremeEigenvalues } from "../cones/semidefinite";
import { worstAsymmetry } from "../linalg/generated/passes";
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

export function asymmetry(variable: Variable, x: Float64Array, floor = 1): number {
  return variable.symmetric ? worstAsymmetry(variable.shape[0] ?? 1, valuesOf(variable, x), floor) : 0;
}

/** How far a variable is outside its cone, beside its own size. */
export function coneViolation(variable: Variable, x: Float64Array, floor = 1): { amount: number; least: number } {
  const { cone, shape } = variable;
  if (!cone) return { amount: 0, least: 0 };
  const values = valuesOf(variable, x);
  return {
    amount: withArena((arena) => createCone(cone, arena).violation(values, values, floor).amount),
    get least() {
      return extremeEigenvalues(shape[0] ?? 1, values).least;
    },
  };
}
