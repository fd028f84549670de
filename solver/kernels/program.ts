// Passes over all the entries (x, Ax) of a program, for its scaling and its gauge.
import { indexAt, setValue, valueAt } from "./support/lanes";

/**
 * Raises `largest` to the magnitudes of weight · diag(scales) · A · diag(scales), and lowers `least` to those that are
 * not zero unless it is 0. A's row i is entry top + i.
 */
export function noteMagnitudes(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  top: i32,
  weight: f64,
  scales: usize,
  largest: usize,
  least: usize,
): void {
  for (let j = 0, at = 0; j < cols; j++) {
    for (const end = indexAt(starts, j + 1); at < end; at++) {
      const i = top + indexAt(rows, at);
      const magnitude = weight * abs(valueAt(values, at)) * valueAt(scales, i) * valueAt(scales, j);
      if (magnitude > valueAt(largest, i)) setValue(largest, i, magnitude);
      if (magnitude > valueAt(largest, j)) setValue(largest, j, magnitude);
      if (!least || magnitude == 0) continue;
      if (magnitude < valueAt(least, i)) setValue(least, i, magnitude);
      if (magnitude < valueAt(least, j)) setValue(least, j, magnitude);
    }
  }
}

/** Replaces each `largest` by its geometric mean with `least`, or with this share of itself if that is more. */
export function middleMagnitudes(count: i32, largest: usize, least: usize, share: f64): void {
  for (let k = 0; k < count; k++) {
    const most = valueAt(largest, k);
    if (most > 0) setValue(largest, k, sqrt(most) * sqrt(max(valueAt(least, k), share * most)));
  }
}

export function divideWherePositive(count: i32, divisors: usize, out: usize): void {
  for (let k = 0; k < count; k++)
    if (valueAt(divisors, k) > 0) setValue(out, k, valueAt(out, k) / valueAt(divisors, k));
}

/** Gives each of `count` stretches, listed by their first entry and their end, its largest value throughout. */
export function spreadLargest(count: i32, stretches: usize, values: usize): void {
  for (let s = 0; s < count; s++) {
    const first = indexAt(stretches, 2 * s);
    const end = indexAt(stretches, 2 * s + 1);
    let largest = 0.0;
    for (let k = first; k < end; k++) largest = max(largest, valueAt(values, k));
    for (let k = first; k < end; k++) setValue(values, k, largest);
  }
}

/** Rounds positive numbers to the powers of two that are nearest by ratio, from 2^−limit to 2^limit. */
export function roundToPowersOfTwo(count: i32, values: usize, limit: i32): void {
  for (let k = 0; k < count; k++) {
    const exponent = i32(reinterpret<u64>(valueAt(values, k) * Math.SQRT2) >> 52) - 1023;
    setValue(values, k, reinterpret<f64>(u64(max(-limit, min(limit, exponent)) + 1023) << 52));
  }
}

/** max |slope| / (size + min(1, unit / objectiveUnit)) */
export function worstSlope(count: i32, slopes: usize, sizes: usize, units: usize, objectiveUnit: f64): f64 {
  let worst = 0.0;
  for (let j = 0; j < count; j++)
    worst = max(worst, abs(valueAt(slopes, j)) / (valueAt(sizes, j) + min(1, valueAt(units, j) / objectiveUnit)));
  return worst;
}

/**
 * Writes the worst relative violation to out[0], and Σ dual · (value − the bound that it pushes against) to out[1].
 * Unless `inCones` is 0, it is NaN for an entry in no cone, and else the value that counts as the nearest in its cone.
 */
export function gaugeEntries(
  count: i32,
  values: usize,
  sizes: usize,
  units: usize,
  lower: usize,
  upper: usize,
  inCones: usize,
  duals: usize,
  out: usize,
): void {
  let worst = 0.0;
  let complementarity = 0.0;
  for (let k = 0; k < count; k++) {
    const value = valueAt(values, k);
    const low = valueAt(lower, k);
    const high = valueAt(upper, k);
    const isInCone = inCones != 0 && !isNaN(valueAt(inCones, k));
    if (isInCone || !(value >= low && value <= high)) {
      const nearest = isInCone ? valueAt(inCones, k) : value < low ? low : high;
      worst = max(worst, abs(value - nearest) / (min(1, 1 / valueAt(units, k)) + abs(nearest) + valueAt(sizes, k)));
    }
    const bound = isInCone || valueAt(duals, k) > 0 ? low : high;
    if (isFinite(bound)) complementarity += valueAt(duals, k) * (value - bound);
  }
  setValue(out, 0, worst);
  setValue(out, 1, complementarity);
}
