// The verifier's passes. docs/accuracy.md gives the formulas. An empty array stands for one that is absent.
import { Input, Output } from "../support/arrays";

/** A sum that is this small beside its terms, 32 units in the last place, cannot be told from zero in double precision. */
export const ROUNDING = 7.105427357601002e-15;
/** A residual owes nothing to the user's units or zero if it is within this many tolerances without their help. */
export const EXCUSE_MARGIN = 100.0;
/**
 * A small gap says nothing about entries that cost little beside the others. So each entry must also be stationary,
 * with the multipliers of slack rows dropped, to this many times the tolerance.
 */
export const COMPLEMENTARITY_MARGIN = 1000.0;
/** The long step is this many short ones: enough to reach any kink or bound that a gradient above rounding points at. */
export const LONG_STEP = 1e12;

function beyondNoise(value: f64, noise: f64): f64 {
  return value - max(-noise, min(noise, value));
}

/** A bound that nothing can meet, such as ≥ ∞, counts as violated by its whole size. */
export function relativeViolation(value: f64, lower: f64, upper: f64, size: f64): f64 {
  if (value >= lower && value <= upper) return 0;
  const bound = value < lower ? lower : upper;
  return isFinite(bound) ? abs(value - bound) / (abs(bound) + size) : 1;
}

/** The entry with the greatest relative violation of its bounds. */
export function worstEntry(
  point: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  sizes: Input<f64>,
  floor: f64,
): i32 {
  let worst = 0.0;
  let entry = 0;
  for (let i = 0; i < lower.length; i++) {
    const amount = relativeViolation(point[i], lower[i], upper[i], floor + abs(sizes[i]));
    if (amount <= worst) continue;
    worst = amount;
    entry = i;
  }
  return entry;
}

/** The greatest relative difference between an entry of a square matrix and its mirror image. */
export function worstAsymmetry(order: i32, x: Input<f64>, floor: f64): f64 {
  let worst = 0.0;
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < j; i++) {
      const above = x[i + j * order];
      const below = x[j + i * order];
      worst = max(worst, abs(above - below) / (floor + abs(above) + abs(below)));
    }
  }
  return worst;
}

/** Whether some entry has no value between its bounds. With an order, the entries are a symmetric matrix's. */
export function haveCrossed(lower: Input<f64>, upper: Input<f64>, order: i32): bool {
  for (let k = 0; k < lower.length; k++) {
    if (lower[k] > upper[k] || lower[k] == Infinity || upper[k] == -Infinity) return true;
    if (order > 0 && lower[k] > upper[k / order + (k % order) * order]) return true;
  }
  return false;
}

/** A multiplier may only push against a bound that exists. */
export function admitMultipliers(
  multipliers: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  out: Output<f64>,
): void {
  for (let i = 0; i < lower.length; i++)
    out[i] = isFinite(multipliers[i] > 0 ? lower[i] : upper[i]) ? multipliers[i] : 0;
}

/** The greatest finite |bound| / width. Without widths they are all 1. */
export function greatestReach(lower: Input<f64>, upper: Input<f64>, widths: Input<f64>): f64 {
  let greatest = 0.0;
  for (let i = 0; i < lower.length; i++) {
    const width = widths.length > 0 ? widths[i] : 1.0;
    if (width == 0) continue;
    if (isFinite(lower[i])) greatest = max(greatest, abs(lower[i]) / width);
    if (isFinite(upper[i])) greatest = max(greatest, abs(upper[i]) / width);
  }
  return greatest;
}

/** Each size over the typical one, at most 1. A size of zero gets 1. */
export function shareOfTypical(typical: f64, sizes: Output<f64>): void {
  for (let j = 0; j < sizes.length; j++) sizes[j] = sizes[j] > 0 ? min(1.0, sizes[j] / typical) : 1;
}

/** Whether some value is far from a finite bound of its own, beside the numbers that make it up. */
export function hasFarBound(values: Input<f64>, lower: Input<f64>, upper: Input<f64>, sizes: Input<f64>): bool {
  for (let i = 0; i < lower.length; i++) {
    const size = sizes.length > 0 ? sizes[i] : 0.0;
    if (isFar(values[i], lower[i], size) || isFar(values[i], upper[i], size)) return true;
  }
  return false;
}

function isFar(value: f64, end: f64, size: f64): bool {
  return isFinite(end) && EXCUSE_MARGIN * abs(value - end) > abs(end) + size;
}

export function rowFloor(width: f64, length: f64): f64 {
  const floor = width * length;
  return floor > 0 ? min(1.0, floor) : 1;
}

/**
 * `out` gets the rows' worst violation, and what it would be without their floors, which are zero without `widths`. A row
 * whose `coneOf` is not zero has that entry of `coneViolations`.
 */
export function weighRows(
  activity: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  sizes: Input<f64>,
  coneOf: Input<i32>,
  coneViolations: Input<f64>,
  widths: Input<f64>,
  length: f64,
  out: Output<f64>,
): void {
  let worst = 0.0;
  let unaided = 0.0;
  for (let i = 0; i < activity.length; i++) {
    const floor = widths.length > 0 ? rowFloor(widths[i], length) : 0.0;
    const cone = coneOf.length > 0 ? coneOf[i] : 0;
    const violation = cone
      ? coneViolations[cone]
      : relativeViolation(activity[i], lower[i], upper[i], floor + sizes[i]);
    if (violation == 0) continue;
    const size = sizes[i] + abs(cone ? lower[i] : activity[i]);
    worst = max(worst, violation);
    if (size > 0 || !cone) unaided = max(unaided, violation * (1 + floor / size));
  }
  out[0] = worst;
  out[1] = unaided;
}

/**
 * `out` gets the signed and the absolute sum of y_i (a_i'x − the bound that y_i pushes against). Of the multipliers, only
 * those of slack rows are left.
 */
export function weighMultipliers(
  activity: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  sizes: Input<f64>,
  coneOf: Input<i32>,
  tolerance: f64,
  multipliers: Output<f64>,
  out: Output<f64>,
): void {
  let signed = 0.0;
  let absolute = 0.0;
  for (let i = 0; i < activity.length; i++) {
    const multiplier = multipliers[i];
    if (multiplier == 0) continue;
    const isInCone = coneOf.length > 0 && coneOf[i] != 0;
    const bound = isInCone || multiplier > 0 ? lower[i] : upper[i];
    const size = abs(bound) + sizes[i];
    const distance = beyondNoise(activity[i] - bound, ROUNDING * size);
    signed += multiplier * distance;
    // In a cone, multipliers and distances are at right angles as a whole, and not entry by entry.
    if (!isInCone) absolute += abs(multiplier * distance);
    if (isInCone || abs(distance) <= COMPLEMENTARITY_MARGIN * tolerance * (1 + size)) multipliers[i] = 0;
  }
  out[0] = signed;
  out[1] = absolute;
}

/** Σ sizes_i · |a_i − b_i| */
export function weighDifferences(sizes: Input<f64>, a: Input<f64>, b: Input<f64>): f64 {
  let total = 0.0;
  for (let i = 0; i < sizes.length; i++) total += sizes[i] * abs(a[i] - b[i]);
  return total;
}

export function findLongSteps(x: Input<f64>, sizes: Input<f64>, length: f64, leastSlope: f64, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = (LONG_STEP * (length + abs(x[i]))) / (leastSlope + sizes[i]);
}

/**
 * For the variable x, which starts at `offset` in the gradient's arrays: takes the long step where only that brings an
 * entry within the tolerance, leaves z in `near`, and turns the gradient into relative residuals r. It adds to `totals`:
 * <u, x − z>; the signed and the absolute sum of r'x beyond rounding; those of the rest of r'x; and the number of entries
 * that pass only by their floors.
 */
export function weighResiduals(
  x: Input<f64>,
  lengths: Input<f64>,
  near: Output<f64>,
  far: Input<f64>,
  offset: i32,
  gradient: Output<f64>,
  sizes: Input<f64>,
  noise: Input<f64>,
  stray: Input<f64>,
  floorShares: Input<f64>,
  floor: f64,
  leastSize: f64,
  tolerance: f64,
  totals: Output<f64>,
): void {
  for (let i = 0, j = offset; i < x.length; i++, j++) {
    const size = sizes[j];
    const rounding = ROUNDING * size + (noise.length > 0 ? noise[j] : 0);
    const allowed = tolerance * (size + (floorShares.length > 0 ? floor * floorShares[j] : 0)) + rounding;
    const short = (x[i] - near[i]) / lengths[i];
    let residual = short;
    if (far.length > 0 && abs(short) > allowed) {
      const long = (x[i] - far[i]) / (LONG_STEP * lengths[i]);
      if (abs(long) <= allowed) {
        residual = long;
        near[i] = far[i];
      }
    }
    const counted = beyondNoise(residual, rounding);
    totals[0] += (residual - gradient[j]) * (x[i] - near[i]);
    totals[1] += x[i] * beyondNoise(residual, ROUNDING * size);
    totals[2] += abs(x[i] * counted);
    totals[3] += x[i] * (residual - counted);
    totals[4] += abs(x[i] * (residual - counted));
    const worse = max(abs(residual), (abs(short) + (stray.length > 0 ? stray[j] : 0)) / COMPLEMENTARITY_MARGIN);
    if (worse > EXCUSE_MARGIN * (tolerance * max(size, leastSize) + rounding)) totals[5] += 1;
    gradient[j] = worse == 0 ? 0 : (tolerance * worse) / allowed;
  }
}
