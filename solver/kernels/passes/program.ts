// Passes over the entries (x, Ax) of a program, for its set-up and the start of ADMM.
import { Input, Output } from "../support/arrays";

/** out = a + scale · b, for arrays from anywhere. Adding zero turns −0 into 0. */
export function sumEntries(a: Input<f64>, scale: f64, b: Input<f64>, out: Output<f64>): void {
  for (let k = 0; k < b.length; k++) out[k] = a[k] + scale * b[k] + 0;
}

export function sumOfSquares(values: Input<f64>): f64 {
  let sum = 0.0;
  for (let k = 0; k < values.length; k++) sum += values[k] * values[k];
  return sum;
}

/**
 * Gives an equation and an entry with no bounds these penalties, and any other entry 1. Lists the runs of those others,
 * each by its first entry and its length, and counts the runs.
 */
export function basePenalties(
  lower: Input<f64>,
  upper: Input<f64>,
  ofEquation: f64,
  ofUnbounded: f64,
  base: Output<f64>,
  runs: Output<i32>,
): i32 {
  let count = 0;
  for (let k = 0; k < base.length; k++) {
    base[k] = lower[k] == upper[k] ? ofEquation : lower[k] == -Infinity && upper[k] == Infinity ? ofUnbounded : 1;
    if (base[k] != 1) continue;
    if (k == 0 || base[k - 1] != 1) runs[2 * count++] = k;
    runs[2 * count - 1] = k + 1 - runs[2 * count - 2];
  }
  return count;
}

/** A variable that has no dual takes up its slope, if it is at the bound that the slope pushes it against. */
export function takeUpSlopes(
  x: Input<f64>,
  slopes: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  dual: Output<f64>,
): void {
  for (let j = 0; j < x.length; j++)
    if (dual[j] == 0 && (slopes[j] > 0 ? x[j] <= lower[j] : x[j] >= upper[j])) dual[j] = slopes[j];
}

/** Adds a_ij² / (P_jj + penalty_j) over j to each row's sum: the diagonal that eliminating the variables leaves. */
export function sumEliminatedSquares(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  hessianStart: Input<i32>,
  hessianIndex: Input<i32>,
  hessianValues: Input<f64>,
  penalties: Input<f64>,
  sums: Output<f64>,
): void {
  for (let j = 0; j < penalties.length; j++) {
    let pivot = penalties[j];
    for (let at = hessianStart[j]; at < hessianStart[j + 1]; at++)
      if (hessianIndex[at] == j) pivot += hessianValues[at];
    for (let at = start[j]; at < start[j + 1]; at++) sums[rowIndex[at]] += (values[at] * values[at]) / pivot;
  }
}

/** Adds share · sums[i] to the inverse weight of each of these entries that is a row i. Its penalty and its pull follow. */
export function softenRows(
  entries: Input<i32>,
  size: i32,
  share: f64,
  sums: Input<f64>,
  weights: Output<f64>,
  penalties: Output<f64>,
  pulls: Output<f64>,
): void {
  for (let e = 0; e < entries.length; e++) {
    const k = entries[e];
    if (k < size) continue;
    const factor = 1 / (1 + share * sums[k - size] * weights[k]);
    weights[k] *= factor;
    penalties[k] *= factor;
    pulls[k] *= factor;
  }
}
