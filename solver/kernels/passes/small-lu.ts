// Gaussian elimination with row exchanges, for a small matrix that is stored row by row.
import { Input, Output } from "../support/arrays";

/** Factors, in place, the rows and columns `picks` of a symmetric matrix whose lower triangle is packed by rows. False if singular. */
export function factorPicked(
  packed: Input<f64>,
  picks: Input<i32>,
  size: i32,
  lu: Output<f64>,
  pivots: Output<i32>,
): bool {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const row = max(picks[i], picks[j]);
      lu[i * size + j] = packed[(row * (row + 1)) / 2 + min(picks[i], picks[j])];
    }
  }
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (abs(lu[i * size + k]) > abs(lu[pivot * size + k])) pivot = i;
    pivots[k] = pivot;
    for (let j = 0; j < size; j++) {
      const entry = lu[pivot * size + j];
      lu[pivot * size + j] = lu[k * size + j];
      lu[k * size + j] = entry;
    }
    if (!(abs(lu[k * size + k]) > 0)) return false;
    for (let i = k + 1; i < size; i++) {
      const multiple = lu[i * size + k] / lu[k * size + k];
      lu[i * size + k] = multiple;
      for (let j = k + 1; j < size; j++) lu[i * size + j] -= multiple * lu[k * size + j];
    }
  }
  return true;
}

export function solveFactored(size: i32, lu: Input<f64>, pivots: Input<i32>, rhs: Output<f64>): void {
  for (let i = 0; i < size; i++) {
    let entry = rhs[pivots[i]];
    rhs[pivots[i]] = rhs[i];
    for (let j = 0; j < i; j++) entry -= lu[i * size + j] * rhs[j];
    rhs[i] = entry;
  }
  for (let i = size - 1; i >= 0; i--) {
    let entry = rhs[i];
    for (let j = i + 1; j < size; j++) entry -= lu[i * size + j] * rhs[j];
    rhs[i] = entry / lu[i * size + i];
  }
}
