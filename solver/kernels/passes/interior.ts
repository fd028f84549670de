// The interior method's passes over a program's entries (x, Ax); solver/methods/interior/sides.ts has the terms.
import { Input, Output } from "../support/arrays";

/** Lists the sides and the equations, and writes how many there are of each. */
export function listBounds(
  lower: Input<f64>,
  upper: Input<f64>,
  isInCone: Input<u8>,
  entry: Output<i32>,
  sign: Output<f64>,
  bound: Output<f64>,
  equations: Output<i32>,
  counts: Output<i32>,
): void {
  let sides = 0;
  let equal = 0;
  for (let k = 0; k < lower.length; k++) {
    if (lower[k] == upper[k]) {
      equations[equal] = k;
      equal++;
      continue;
    }
    for (let side = 1; side >= -1 && !isInCone[k]; side -= 2) {
      const value = side > 0 ? lower[k] : upper[k];
      if (!isFinite(value)) continue;
      entry[sides] = k;
      sign[sides] = f64(side);
      bound[sides] = value;
      sides++;
    }
  }
  counts[0] = sides;
  counts[1] = equal;
}

/** The penalty of each entry in a first proximal step towards the targets, and that step's right side. */
export function aimProximalStep(
  lower: Input<f64>,
  upper: Input<f64>,
  targets: Input<f64>,
  linear: Input<f64>,
  onEquations: f64,
  onUnbounded: f64,
  penalties: Output<f64>,
  rhs: Output<f64>,
): void {
  for (let k = 0; k < lower.length; k++) {
    const isUnbounded = lower[k] == -Infinity && upper[k] == Infinity;
    penalties[k] = lower[k] == upper[k] ? onEquations : isUnbounded ? onUnbounded : 1;
    rhs[k] = k < linear.length ? penalties[k] * targets[k] - linear[k] : targets[k];
  }
}

/** `dual` comes as the step's solution. */
export function readProximalStep(
  lower: Input<f64>,
  upper: Input<f64>,
  targets: Input<f64>,
  penalties: Input<f64>,
  x: Output<f64>,
  dual: Output<f64>,
): void {
  for (let k = 0; k < lower.length; k++) {
    if (k < x.length) x[k] = dual[k];
    if (lower[k] == -Infinity && upper[k] == Infinity) dual[k] = 0;
    else dual[k] = k < x.length ? penalties[k] * (targets[k] - x[k]) : -dual[k];
  }
}

/** For slacks and for multipliers: the largest of 1, the worst violation and the mean size of the entries' values or duals. */
export function findMargins(
  entry: Input<i32>,
  slack: Input<f64>,
  multiplier: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  values: Input<f64>,
  dual: Input<f64>,
  margins: Output<f64>,
): void {
  let primal = 1.0;
  let pushing = 1.0;
  let meanValue = 0.0;
  let meanDual = 0.0;
  for (let i = 0; i < entry.length; i++) {
    const k = entry[i];
    primal = max(primal, -slack[i]);
    if (upper[k] - lower[k] == Infinity) pushing = max(pushing, -multiplier[i]);
    meanValue += abs(values[k]) / f64(entry.length);
    meanDual += abs(dual[k]) / f64(entry.length);
  }
  margins[0] = max(primal, meanValue);
  margins[1] = max(pushing, meanDual);
}

/** A slack beyond `far` starts with a multiplier as much smaller. */
export function moveSidesInside(
  count: i32,
  slackMargin: f64,
  multiplierMargin: f64,
  far: f64,
  slack: Output<f64>,
  multiplier: Output<f64>,
): void {
  for (let i = 0; i < count; i++) {
    slack[i] = max(slack[i], 0) + slackMargin;
    multiplier[i] = (max(multiplier[i], 0) + multiplierMargin) * min(1, far / slack[i]);
  }
}

/**
 * The bound that each entry is on or on its way to, or else NaN. A side is on its way if its slack is falling faster
 * than its multiplier.
 */
export function guessHeldEntries(
  lower: Input<f64>,
  upper: Input<f64>,
  isInCone: Input<u8>,
  entry: Input<i32>,
  bound: Input<f64>,
  slack: Input<f64>,
  multiplier: Input<f64>,
  slackStep: Input<f64>,
  multiplierStep: Input<f64>,
  heldAt: Output<f64>,
): void {
  for (let k = 0; k < lower.length; k++) heldAt[k] = lower[k] == upper[k] || isInCone[k] ? lower[k] : NaN;
  for (let i = 0; i < entry.length; i++)
    if (slackStep[i] * multiplier[i] < multiplierStep[i] * slack[i]) heldAt[entry[i]] = bound[i];
}
