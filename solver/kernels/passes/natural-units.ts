// The fit of solver/reduce/recentring/logarithmic-fit.ts, and changes of units.
import { Input, Output } from "../support/arrays";

/** Takes logarithms to base 2, and drops each equation whose size is zero or infinite. Returns how many are left. */
export function keepTellingEquations(
  plus: Output<i32>,
  minus: Output<i32>,
  factors: Output<f64>,
  sizes: Output<f64>,
  weights: Output<f64>,
): i32 {
  let kept = 0;
  for (let e = 0; e < sizes.length; e++) {
    const size = abs(sizes[e]);
    if (!(size > 0 && size < Infinity)) continue;
    const isAlone = minus[e] < 0;
    plus[kept] = plus[e];
    minus[kept] = isAlone ? plus[e] : minus[e];
    factors[kept] = isAlone ? 0 : factors[e];
    sizes[kept] = size == 1 ? 0 : Math.log2(size);
    weights[kept] = weights[e];
    kept++;
  }
  return kept;
}

/** Sets `out` to the equations' left sides, and returns their weighted squares. `means` has room for each quantity. */
export function gatherFit(
  left: Input<i32>,
  right: Input<i32>,
  plus: Input<i32>,
  minus: Input<i32>,
  factors: Input<f64>,
  weights: Input<f64>,
  values: Input<f64>,
  means: Output<f64>,
  out: Output<f64>,
): f64 {
  for (let k = 0; k < means.length; k++) means[k] = (values[left[k]] + values[right[k]]) / 2;
  let squares = 0.0;
  for (let e = 0; e < out.length; e++) {
    const side = means[plus[e]] - factors[e] * means[minus[e]];
    out[e] = side;
    squares += weights[e] * side * side;
  }
  return squares;
}

/** The transpose of `gatherFit`, or with a `sign` of 1 that of its magnitudes. */
export function spreadFit(
  left: Input<i32>,
  right: Input<i32>,
  plus: Input<i32>,
  minus: Input<i32>,
  factors: Input<f64>,
  weights: Input<f64>,
  values: Input<f64>,
  sign: f64,
  sums: Output<f64>,
  out: Output<f64>,
): void {
  for (let k = 0; k < sums.length; k++) sums[k] = 0;
  for (let m = 0; m < out.length; m++) out[m] = 0;
  for (let e = 0; e < values.length; e++) {
    const weighted = weights[e] * values[e];
    sums[plus[e]] += weighted;
    sums[minus[e]] += sign * factors[e] * weighted;
  }
  for (let k = 0; k < sums.length; k++) {
    out[left[k]] += sums[k] / 2;
    out[right[k]] += sums[k] / 2;
  }
}

/** Divides the slopes by the diagonal, and returns their product with the result. */
export function preconditionFit(diagonal: Input<f64>, slopes: Output<f64>): f64 {
  let descent = 0.0;
  for (let m = 0; m < slopes.length; m++) {
    const move = slopes[m] == 0 ? 0 : slopes[m] / diagonal[m];
    descent += slopes[m] * move;
    slopes[m] = move;
  }
  return descent;
}

/** The weights under which least squares agree with Huber's loss at these misses. */
export function huberWeights(weights: Input<f64>, misses: Input<f64>, ordinary: f64, out: Output<f64>): void {
  for (let e = 0; e < out.length; e++) out[e] = weights[e] / max(1, abs(misses[e]) / ordinary);
}

function firstOfPart(parents: Output<i32>, member: i32): i32 {
  while (parents[member] != member) {
    parents[member] = parents[parents[member]];
    member = parents[member];
  }
  return member;
}

function joinParts(parents: Output<i32>, a: i32, b: i32): void {
  const first = firstOfPart(parents, a);
  const second = firstOfPart(parents, b);
  parents[max(first, second)] = min(first, second);
}

/** For each measure, the first of those that the quantities and the pairs of quantities join it to. */
export function findJoinedParts(
  left: Input<i32>,
  right: Input<i32>,
  plus: Input<i32>,
  minus: Input<i32>,
  partOf: Output<i32>,
): void {
  for (let m = 0; m < partOf.length; m++) partOf[m] = m;
  for (let k = 0; k < left.length; k++) joinParts(partOf, left[k], right[k]);
  for (let e = 0; e < plus.length; e++) joinParts(partOf, left[plus[e]], left[minus[e]]);
  for (let m = 0; m < partOf.length; m++) partOf[m] = firstOfPart(partOf, m);
}

/** The width of an interval does not depend on where zero is, so it speaks for both ends. Without one, an end does. */
export function sizesOfBounds(lower: Input<f64>, upper: Input<f64>, sizes: Output<f64>): void {
  for (let i = 0; i < sizes.length; i++) {
    const width = upper[i] - lower[i];
    sizes[i] = width > 0 && width < Infinity ? width : isFinite(lower[i]) ? lower[i] : upper[i];
  }
}

/** 1 / √(scale · diagonal), of a matrix that is stored as `listEntries` takes it. `lengths` must be zeros. */
export function lengthsOfCurvatures(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  scale: f64,
  lengths: Output<f64>,
): void {
  for (let j = 0; j < lengths.length; j++) {
    if (start.length == 0) lengths[j] = 1 / sqrt(scale * (values.length > 0 ? values[j * (lengths.length + 1)] : 1));
    else
      for (let at = start[j]; at < start[j + 1]; at++) if (rowIndex[at] == j) lengths[j] = 1 / sqrt(scale * values[at]);
  }
}

function rootOfUnit(logarithm: f64): f64 {
  return isFinite(logarithm)
    ? NativeMath.scalbn(1, i32(max(-2e3, min<f64>(2e3, floor(logarithm / 2 + 0.5)))))
    : Math.pow(2, logarithm);
}

/** The geometric mean of each quantity's two measures, whose roots are rounded to powers of 2. */
export function unitsOfQuantities(
  left: Input<i32>,
  right: Input<i32>,
  logarithms: Input<f64>,
  units: Output<f64>,
): void {
  for (let k = 0; k < units.length; k++) units[k] = rootOfUnit(logarithms[left[k]]) * rootOfUnit(logarithms[right[k]]);
}

/** Gives each run of `length` entries the next measure, from `first` on. */
export function numberRuns(first: i32, length: i32, left: Output<i32>, right: Output<i32>): void {
  for (let i = 0; i < left.length; i++) {
    left[i] = first + i / length;
    right[i] = left[i];
  }
}

/** out = diag(1 / rowUnits) · A · diag(columnUnits), for the values of a sparse A. No row units stand for ones. */
export function sparseInUnits(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  rowUnits: Input<f64>,
  columnUnits: Input<f64>,
  out: Output<f64>,
): void {
  for (let j = 0; j + 1 < start.length; j++)
    for (let at = start[j]; at < start[j + 1]; at++)
      out[at] = values[at] * (columnUnits[j] / (rowUnits.length > 0 ? rowUnits[rowIndex[at]] : 1));
}

/** out = (values − centre) / units */
export function pointInFrame(values: Input<f64>, centre: Input<f64>, units: Input<f64>, out: Output<f64>): void {
  for (let j = 0; j < out.length; j++) out[j] = (values[j] - centre[j]) / units[j];
}
