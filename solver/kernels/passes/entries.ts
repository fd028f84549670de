import { Input, Output } from "../support/arrays";

export function holdsOnly(values: Input<f64>, value: f64): bool {
  for (let i = 0; i < values.length; i++) if (values[i] != value) return false;
  return true;
}

export function areEqual(a: Input<f64>, b: Input<f64>): bool {
  if (a.length != b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] != b[i]) return false;
  return true;
}

/** out[k] = first + k */
export function countFrom(first: i32, out: Output<i32>): void {
  for (let k = 0; k < out.length; k++) out[k] = first + k;
}

/** −1 if there is none. */
export function findNotFinite(values: Input<f64>): i32 {
  for (let i = 0; i < values.length; i++) if (!isFinite(values[i])) return i;
  return -1;
}

/** It passes over a NaN. */
export function largestMagnitude(values: Input<f64>): f64 {
  let largest = 0.0;
  for (let i = 0; i < values.length; i++) if (abs(values[i]) > largest) largest = abs(values[i]);
  return largest;
}

export function sumOfMagnitudes(values: Input<f64>): f64 {
  let total = 0.0;
  for (let i = 0; i < values.length; i++) total += abs(values[i]);
  return total;
}

/** Products within this factor of 1 can take one more such factor without leaving the doubles. */
const SAFE_PRODUCT = 1e150;

/**
 * Of the magnitudes that are above zero: their number, the sum of their logarithms, and the places of the least and the
 * greatest, which are −1 if there is none.
 */
export function surveyMagnitudes(values: Input<f64>, out: Output<f64>): void {
  let count = 0;
  let logarithms = 0.0;
  let product = 1.0;
  let least = f64.POSITIVE_INFINITY;
  let greatest = 0.0;
  out[2] = -1;
  out[3] = -1;
  for (let i = 0; i < values.length; i++) {
    const size = abs(values[i]);
    if (!(size > 0)) continue;
    count++;
    if (size < least) out[2] = i;
    if (size > greatest) out[3] = i;
    least = min(least, size);
    greatest = max(greatest, size);
    if (size > SAFE_PRODUCT || size < 1 / SAFE_PRODUCT) logarithms += Math.log(size);
    else product *= size;
    if (product <= SAFE_PRODUCT && product >= 1 / SAFE_PRODUCT) continue;
    logarithms += Math.log(product);
    product = 1;
  }
  out[0] = count;
  out[1] = logarithms + Math.log(product);
}

/** out = 1 / x, or `atZero` where x is zero. */
export function invertEntries(x: Input<f64>, atZero: f64, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = x[i] == 0 ? atZero : 1 / x[i];
}

/** Replaces the entries that are not above zero. */
export function fillGaps(value: f64, values: Output<f64>): void {
  for (let i = 0; i < values.length; i++) if (!(values[i] > 0)) values[i] = value;
}

/** out = scale · x, for arrays from anywhere. Adding zero turns −0 into 0. */
export function scaleEntries(scale: f64, x: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = scale * x[i] + 0;
}

/** Whether the values are 0, 1, 2 and so on. */
export function isCounting(values: Input<i32>): bool {
  for (let k = 0; k < values.length; k++) if (values[k] != k) return false;
  return true;
}

/** out = scale · x ∘ y, for arrays from anywhere. */
export function scaleProducts(scale: f64, x: Input<f64>, y: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = scale * x[i] * y[i];
}

export function gatherValues(values: Input<f64>, indices: Input<i32>, out: Output<f64>): void {
  for (let k = 0; k < indices.length; k++) out[k] = values[indices[k]];
}

export function scatterValues(values: Input<f64>, indices: Input<i32>, out: Output<f64>): void {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = values[k];
}

export function shiftIndices(shift: i32, indices: Input<i32>, out: Output<i32>): void {
  for (let k = 0; k < indices.length; k++) out[k] = indices[k] + shift;
}

/** Whether a square matrix equals its transpose. */
export function isMirrored(order: i32, values: Input<f64>): bool {
  for (let j = 0; j < order; j++)
    for (let i = 0; i < j; i++) if (values[i + j * order] != values[j + i * order]) return false;
  return true;
}

/** The first bit says that some value is positive, and the second that some is negative. */
export function signBits(values: Input<f64>): i32 {
  let bits = 0;
  for (let k = 0; k < values.length && bits != 3; k++) bits |= values[k] > 0 ? 1 : values[k] < 0 ? 2 : 0;
  return bits;
}

/** out += scale · x, for arrays from anywhere. */
export function addEntries(scale: f64, x: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] += scale * x[i];
}

/** Gives each item room for its count, and at least `least`. The counts become the items' first places, as in `start`. */
export function layOut(counts: Output<i32>, least: i32, start: Output<i32>): void {
  for (let i = 0; i < counts.length; i++) {
    start[i + 1] = start[i] + max(least, counts[i]);
    counts[i] = start[i];
  }
}

export function countFinite(values: Input<f64>): i32 {
  let count = 0;
  for (let i = 0; i < values.length; i++) count += i32(isFinite(values[i]));
  return count;
}
