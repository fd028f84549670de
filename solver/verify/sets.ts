import { withArena } from "../linalg/heap";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import { sizeOf, type Variable } from "../model/problem";
import { relativeViolation } from "./rows";

/** The worst relative violation of a variable's bounds, and where it is. */
export function boundViolation(variable: Variable, x: Float64Array, floor = 1): { amount: number; entry: number } {
  const { lower, upper, offset } = variable;
  let amount = 0;
  let entry = 0;
  for (let j = 0; j < lower.length; j++) {
    const violation = relativeViolation(x[offset + j], lower[j], upper[j], floor + Math.abs(x[offset + j]));
    if (violation <= amount) continue;
    amount = violation;
    entry = j;
  }
  return { amount, entry };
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

/** How far a psd block's least eigenvalue is below zero, over floor + its largest. */
export function coneViolation(variable: Variable, x: Float64Array, floor = 1): { amount: number; least: number } {
  if (!variable.psd) return { amount: 0, least: 0 };
  const order = variable.shape[0] ?? 1;
  return withArena((arena) => {
    const eigen = new SymmetricEigen(order, arena);
    eigen.eigenvaluesOnly(x.subarray(variable.offset, variable.offset + sizeOf(variable.shape)));
    const least = eigen.eigenvalues[0];
    return { amount: Math.max(0, -least) / (floor + Math.max(0, eigen.eigenvalues[order - 1])), least };
  });
}
