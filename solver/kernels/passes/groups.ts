// Entry i is in group `groupOf[i]`.
import { Input, Output } from "../support/arrays";

export function sumSquaresByGroup(x: Input<f64>, groupOf: Input<i32>, out: Output<f64>): void {
  for (let group = 0; group < out.length; group++) out[group] = 0;
  for (let i = 0; i < groupOf.length; i++) out[groupOf[i]] += x[i] * x[i];
}

/** Σ weights · √squares */
export function sumOfLengths(squares: Input<f64>, weights: Input<f64>): f64 {
  let total = 0.0;
  for (let group = 0; group < weights.length; group++) total += weights[group] * sqrt(squares[group]);
  return total;
}

/** The factor that shortens a vector of this length by `amount`, but not past zero. */
export function shrinkFactor(length: f64, amount: f64): f64 {
  if (amount == 0) return 1;
  return length <= amount ? 0 : 1 - amount / length;
}

/** Shortens each group by its weight times `step`, or times its entries' `steps` if there are any. */
export function shortenGroups(
  x: Input<f64>,
  groupOf: Input<i32>,
  squares: Input<f64>,
  weights: Input<f64>,
  step: f64,
  steps: Input<f64>,
  out: Output<f64>,
): void {
  for (let i = 0; i < groupOf.length; i++) {
    const group = groupOf[i];
    const amount = (steps.length > 0 ? steps[i] : step) * weights[group];
    // Adding zero turns −0 into 0.
    out[i] = shrinkFactor(sqrt(squares[group]), amount) * x[i] + 0;
  }
}

export function largestByGroup(x: Input<f64>, groupOf: Input<i32>, tops: Output<f64>): void {
  for (let group = 0; group < tops.length; group++) tops[group] = -Infinity;
  for (let i = 0; i < groupOf.length; i++) if (!(x[i] <= tops[groupOf[i]])) tops[groupOf[i]] = x[i];
}

export function subtractByGroup(x: Input<f64>, groupOf: Input<i32>, levels: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < groupOf.length; i++) out[i] = x[i] - levels[groupOf[i]];
}

export function multiplyByGroup(x: Input<f64>, groupOf: Input<i32>, factors: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < groupOf.length; i++) out[i] = x[i] * factors[groupOf[i]];
}

export function sumByGroup(x: Input<f64>, groupOf: Input<i32>, sums: Output<f64>): void {
  for (let group = 0; group < sums.length; group++) sums[group] = 0;
  for (let i = 0; i < groupOf.length; i++) sums[groupOf[i]] += x[i];
}

/** Σ weights · (tops + log sums) */
export function sumOfSoftMaxima(tops: Input<f64>, sums: Input<f64>, weights: Input<f64>): f64 {
  let total = 0.0;
  for (let group = 0; group < weights.length; group++) total += weights[group] * (tops[group] + Math.log(sums[group]));
  return total;
}
