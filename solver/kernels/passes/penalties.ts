// Each rule changes the weights of one stretch of entries, and returns the largest factor by which one moved. The moves
// are those of the copy and the multiplier since the last look, under these penalties.
import { Input, Output } from "../support/arrays";

const LARGEST_CHANGE = 5.0;
/** An entry is free if its multiplier moved by less than this share of what its copy's move would cost. */
const STILL = 1e-6;

/** Clamps to [1/bound, bound]. A ratio of two zeros says nothing, so it is 1. */
export function within(ratio: f64, bound: f64): f64 {
  return isNaN(ratio) ? 1 : min(bound, max(1 / bound, ratio));
}

/**
 * While an entry is held at a bound or a kink only its multiplier moves, and it wants a large penalty. While it is free
 * only its copy moves, and it wants none. One that has changed sides returns towards 1.
 */
export function reweighEntries(
  weights: Output<f64>,
  copyMove: Input<f64>,
  dualMove: Input<f64>,
  penalty: Input<f64>,
  spread: f64,
): f64 {
  let largest = 1.0;
  for (let k = 0; k < weights.length; k++) {
    const before = weights[k];
    if (copyMove[k] == 0) weights[k] = min(spread, before * LARGEST_CHANGE);
    else if (abs(dualMove[k]) <= STILL * penalty[k] * abs(copyMove[k]))
      weights[k] = max(1 / spread, before / LARGEST_CHANGE);
    else weights[k] = sqrt(before);
    if (weights[k] != before) largest = max(largest, max(weights[k] / before, before / weights[k]));
  }
  return largest;
}

/**
 * A group turns as well as grows, so both move. Its penalty goes towards the curvature that it has shown, ‖Δu‖ / ‖Δz‖.
 * `travels` is two zeros for each group.
 */
export function reweighGroups(
  weights: Output<f64>,
  copyMove: Input<f64>,
  dualMove: Input<f64>,
  penalty: Input<f64>,
  spread: f64,
  groupOf: Input<i32>,
  travels: Output<f64>,
): f64 {
  for (let k = 0; k < weights.length; k++) {
    const scaled = dualMove[k] / penalty[k];
    travels[2 * groupOf[k]] += scaled * scaled;
    travels[2 * groupOf[k] + 1] += copyMove[k] * copyMove[k];
  }
  let largest = 1.0;
  for (let k = 0; k < weights.length; k++) {
    const before = weights[k];
    const change = within(sqrt(travels[2 * groupOf[k]] / travels[2 * groupOf[k] + 1]), LARGEST_CHANGE);
    weights[k] = within(before * change, spread);
    largest = max(largest, max(weights[k] / before, before / weights[k]));
  }
  return largest;
}

/** Σ penalty · d², where d is how far from zero the bounds hold an entry. */
export function demandedSquares(penalty: Input<f64>, lower: Input<f64>, upper: Input<f64>): f64 {
  let total = 0.0;
  for (let i = 0; i < penalty.length; i++) {
    const demanded = max(max(lower[i], -upper[i]), 0.0);
    total += penalty[i] * demanded * demanded;
  }
  return total;
}

/** Replaces each entry of `out` by the one of `values`, unless that is zero. */
export function overlay(values: Input<f64>, out: Output<f64>): void {
  for (let j = 0; j < values.length; j++) if (values[j] != 0) out[j] = values[j];
}
