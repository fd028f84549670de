// A guess at a program's active bounds. `heldAt` has the bound that each entry (x, Ax) is held at, or NaN if it is free.
import { Input, Output } from "../support/arrays";

/** Holds the equations, and each entry that is at a bound and whose dual pushes against it. */
export function guessHeld(
  values: Input<f64>,
  dual: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  heldAt: Output<f64>,
): void {
  for (let k = 0; k < heldAt.length; k++) {
    const isPushed = dual[k] > 0 ? values[k] == lower[k] : dual[k] < 0 && values[k] == upper[k];
    heldAt[k] = isPushed || lower[k] == upper[k] ? values[k] : NaN;
  }
}

/** The same from the answer for other bounds: a variable is held if it is not inside these, and a row if it has a dual. */
export function guessHeldAgain(
  x: Input<f64>,
  dual: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  heldAt: Output<f64>,
): void {
  for (let k = 0; k < heldAt.length; k++) {
    const isLower = lower[k] == upper[k] || (k < x.length ? x[k] <= lower[k] : dual[k] > 0);
    const isUpper = k < x.length ? x[k] >= upper[k] : dual[k] < 0;
    const bound = isLower ? lower[k] : isUpper ? upper[k] : NaN;
    heldAt[k] = isFinite(bound) ? bound : NaN;
  }
}

/** `off` is the penalty of a free row and the inverse of a held variable's; `on` is the same for the other two kinds. */
export function heldPenalties(heldAt: Input<f64>, size: i32, on: f64, off: f64, penalties: Output<f64>): void {
  for (let k = 0; k < size; k++) penalties[k] = isNaN(heldAt[k]) ? on : 1 / off;
  for (let k = size; k < heldAt.length; k++) penalties[k] = isNaN(heldAt[k]) ? off : 1 / on;
}

/** Puts the held variables at their bounds, and clears all duals but those of held rows. */
export function holdPoint(heldAt: Input<f64>, x: Output<f64>, dual: Output<f64>): void {
  for (let k = 0; k < heldAt.length; k++) {
    if (k < x.length || isNaN(heldAt[k])) dual[k] = 0;
    if (k < x.length && !isNaN(heldAt[k])) x[k] = heldAt[k];
  }
}

/** What is missing from the stationarity of the free variables and from the equations of the held rows. */
export function heldResidual(
  heldAt: Input<f64>,
  stationarity: Input<f64>,
  values: Input<f64>,
  residual: Output<f64>,
): void {
  for (let k = 0; k < stationarity.length; k++) residual[k] = isNaN(heldAt[k]) ? -stationarity[k] : 0;
  for (let k = stationarity.length; k < heldAt.length; k++) residual[k] = isNaN(heldAt[k]) ? 0 : heldAt[k] - values[k];
}

export function takeHeldStep(heldAt: Input<f64>, step: Input<f64>, x: Output<f64>, dual: Output<f64>): void {
  for (let k = 0; k < x.length; k++) if (isNaN(heldAt[k])) x[k] += step[k];
  for (let k = x.length; k < heldAt.length; k++) if (!isNaN(heldAt[k])) dual[k] -= step[k];
}

/** Holds each free entry that is past a bound and frees each held one that pulls away, by more than `slack`. Counts them. */
export function reviseHeld(
  values: Input<f64>,
  stationarity: Input<f64>,
  dual: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  slack: f64,
  heldAt: Output<f64>,
): i32 {
  let changes = 0;
  for (let k = 0; k < heldAt.length; k++) {
    if (lower[k] == upper[k]) continue;
    if (isNaN(heldAt[k])) {
      if (!(values[k] < lower[k] - slack || values[k] > upper[k] + slack)) continue;
      heldAt[k] = values[k] < lower[k] ? lower[k] : upper[k];
    } else {
      const push = k < stationarity.length ? stationarity[k] : dual[k];
      if ((heldAt[k] == lower[k] ? push : -push) >= -slack) continue;
      heldAt[k] = NaN;
    }
    changes++;
  }
  return changes;
}

/** Moves the variables inside their bounds, gives them their duals, and drops each dual that has no bound to push against. */
export function settleHeld(
  heldAt: Input<f64>,
  stationarity: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  isInCone: Input<u8>,
  x: Output<f64>,
  dual: Output<f64>,
): void {
  for (let k = 0; k < heldAt.length; k++) {
    if (k < x.length) {
      x[k] = min(max(x[k], lower[k]), upper[k]);
      dual[k] = stationarity[k];
    }
    if (!isInCone[k] && heldAt[k] != (dual[k] > 0 ? lower[k] : upper[k])) dual[k] = 0;
  }
}

/** Lists the places where two vectors differ, as far as there is room, and counts them all. */
export function listDifferences(a: Input<f64>, b: Input<f64>, places: Output<i32>): i32 {
  let count = 0;
  for (let k = 0; k < a.length; k++) {
    if (a[k] == b[k]) continue;
    if (count < places.length) places[count] = k;
    count++;
  }
  return count;
}
