// A table of hinges is as in solver/atoms/joint/hinge-table.ts. An `order` above zero says that the entries are those of a
// symmetric matrix, where each hinge is shared with the entry's mirror image.
import { Input, Output } from "../support/arrays";

function mirrorOf(entry: i32, order: i32): i32 {
  return entry / order + (entry % order) * order;
}

/** For each row of a sparse matrix: the column of its one entry, and that entry. False if some row has several. */
export function readPicks(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  entry: Output<i32>,
  scale: Output<f64>,
): bool {
  for (let j = 1; j < start.length; j++) {
    for (let at = start[j - 1]; at < start[j]; at++) {
      if (values[at] == 0) continue;
      if (scale[rowIndex[at]] != 0) return false;
      entry[rowIndex[at]] = j - 1;
      scale[rowIndex[at]] = values[at];
    }
  }
  return true;
}

export function countHinges(entry: Input<i32>, scale: Input<f64>, order: i32, counts: Output<i32>): void {
  for (let row = 0; row < entry.length; row++) {
    if (scale[row] == 0) continue;
    counts[entry[row]] += 1;
    if (order > 0) counts[mirrorOf(entry[row], order)] += 1;
  }
}

/** Returns what the rows without a variable add up to. */
export function placeHinges(
  entry: Input<i32>,
  scale: Input<f64>,
  shift: Input<f64>,
  leftSlope: f64,
  rightSlope: f64,
  order: i32,
  next: Output<i32>,
  kink: Output<f64>,
  left: Output<f64>,
  right: Output<f64>,
): f64 {
  const copies = order > 0 ? 2 : 1;
  let constant = 0.0;
  for (let row = 0; row < entry.length; row++) {
    if (scale[row] == 0) constant += max(leftSlope * shift[row], rightSlope * shift[row]);
    for (let copy = 0; scale[row] != 0 && copy < copies; copy++) {
      const i = copy == 0 ? entry[row] : mirrorOf(entry[row], order);
      const at = next[i];
      next[i] = at + 1;
      kink[at] = 0 - shift[row] / scale[row];
      left[at] = min(scale[row] * leftSlope, scale[row] * rightSlope) / copies;
      right[at] = max(scale[row] * leftSlope, scale[row] * rightSlope) / copies;
    }
  }
  return constant;
}

/** The first entry from this one on whose kinks fall somewhere, or −1. */
export function findUnsorted(start: Input<i32>, kink: Input<f64>, first: i32): i32 {
  for (let i = first; i + 1 < start.length; i++)
    for (let at = start[i] + 1; at < start[i + 1]; at++) if (kink[at] < kink[at - 1]) return i;
  return -1;
}

/** Adds up an entry's hinges that have the same kink, in place. Returns the number left. */
export function mergeHinges(start: Output<i32>, kink: Output<f64>, left: Output<f64>, right: Output<f64>): i32 {
  let kept = 0;
  for (let i = 1, at = 0; i < start.length; i++) {
    for (const first = kept; at < start[i]; at++) {
      if (kept > first && kink[kept - 1] == kink[at]) {
        left[kept - 1] += left[at];
        right[kept - 1] += right[at];
      } else {
        kink[kept] = kink[at];
        left[kept] = left[at];
        right[kept] = right[at];
        kept++;
      }
    }
    start[i] = kept;
  }
  return kept;
}

/** An entry is held by its mirror image's bounds too. */
export function mirrorBounds(
  order: i32,
  lower: Input<f64>,
  upper: Input<f64>,
  outLower: Output<f64>,
  outUpper: Output<f64>,
): void {
  for (let i = 0; i < lower.length; i++) {
    outLower[i] = max(lower[i], lower[mirrorOf(i, order)]);
    outUpper[i] = min(upper[i], upper[mirrorOf(i, order)]);
  }
}

export function sumOfHinges(
  x: Input<f64>,
  start: Input<i32>,
  kink: Input<f64>,
  left: Input<f64>,
  right: Input<f64>,
): f64 {
  let total = 0.0;
  for (let i = 1, at = 0; i < start.length; i++) {
    for (; at < start[i]; at++) {
      const past = x[i - 1] - kink[at];
      total += past * (past > 0 ? right[at] : left[at]);
    }
  }
  return total;
}

/** Σ max(left · x, right · x) over the first entries of x. */
export function sumOfPlainHinges(count: i32, x: Input<f64>, left: f64, right: f64): f64 {
  let positive = 0.0;
  let negative = 0.0;
  for (let i = 0; i < count; i++) {
    positive += abs(x[i]) + x[i];
    negative += abs(x[i]) - x[i];
  }
  return (right * positive - left * negative) / 2;
}

/** Where each entry lies when nothing pulls on it: at its middle kink, or as near as its bounds allow. */
export function findRest(
  start: Input<i32>,
  kink: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  out: Output<f64>,
): void {
  for (let j = 0; j < out.length; j++) out[j] = min(max(kink[(start[j] + start[j + 1] - 1) >> 1], lower[j]), upper[j]);
}

/** Carries out a move from `point`, but stops each entry at the first kink or bound on its way. */
export function stopAtKinks(
  start: Input<i32>,
  kink: Input<f64>,
  left: Input<f64>,
  right: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  point: Input<f64>,
  moved: Output<f64>,
): void {
  for (let k = 0; k < point.length; k++) {
    const side = moved[k] > point[k] ? 1.0 : -1.0;
    let end = side > 0 ? min(moved[k], upper[k]) : max(moved[k], lower[k]);
    for (let at = start[k]; at < start[k + 1]; at++)
      if (left[at] < right[at] && side * kink[at] > side * point[k] && side * kink[at] < side * end) end = kink[at];
    moved[k] = end;
  }
}

/** Flags the entries that have no kink and no bound. */
export function flagSmooth(
  start: Input<i32>,
  left: Input<f64>,
  right: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  groupOf: Input<i32>,
  isSmooth: Output<u8>,
): void {
  for (let j = 0; j < isSmooth.length; j++) {
    const hasKink =
      start[j + 1] > start[j] + 1 || left[start[j]] < right[start[j]] || (groupOf.length > 0 && groupOf[j] > 0);
    isSmooth[j] = u8(!hasKink && lower[j] == -Infinity && upper[j] == Infinity);
  }
}

export function raiseToZero(x: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = max(x[i], 0.0);
}

/** The prox of max(x, 0)², with a step for each entry. */
export function squaredHingeProxes(x: Input<f64>, steps: Input<f64>, out: Output<f64>): void {
  for (let i = 0; i < x.length; i++) out[i] = x[i] > 0 ? x[i] / (1 + 2 * steps[i]) : x[i];
}
