// The implicit QL iteration with Wilkinson's shift, for a symmetric tridiagonal matrix whose norm is near 1 or less.
import { addAt, bytesOf, setValue, valueAt } from "./support/lanes";

/** Convergence is cubic and takes two or three sweeps. The limit only ends the loop on NaN. */
const MOST_SWEEPS = 60;
/** Far below the rounding of a matrix of norm 1, and far above where squares underflow. */
const NEGLIGIBLE: f64 = 1e-30;

/** (x, y) = (c · x + s · y, c · y − s · x), for vectors whose entries are `step` apart. */
export function rotatePair(count: i32, c: f64, s: f64, x: usize, y: usize, step: i32): void {
  const end = bytesOf(count * step);
  let at: usize = 0;
  for (; step == 1 && at + 16 <= end; at += 16) {
    const first = v128.load(x + at);
    const second = v128.load(y + at);
    v128.store(x + at, f64x2.add(f64x2.mul(f64x2.splat(c), first), f64x2.mul(f64x2.splat(s), second)));
    v128.store(y + at, f64x2.sub(f64x2.mul(f64x2.splat(c), second), f64x2.mul(f64x2.splat(s), first)));
  }
  for (; at < end; at += bytesOf(step)) {
    const first = load<f64>(x + at);
    const second = load<f64>(y + at);
    store<f64>(x + at, c * first + s * second);
    store<f64>(y + at, c * second - s * first);
  }
}

/** The last row of the unreduced block that starts at `first`. */
function endOfBlock(size: i32, d: usize, e: usize, first: i32): i32 {
  let last = first;
  for (; last < size - 1; last++) {
    const rounding = 0.5 * f64.EPSILON * (abs(valueAt(d, last)) + abs(valueAt(d, last + 1)));
    if (abs(valueAt(e, last)) <= rounding + NEGLIGIBLE) break;
  }
  return last;
}

/** Chases one shift's bulge from row `last` up to row `first`. Exported so that V8 can optimise it by itself. */
export function sweepQl(d: usize, e: usize, first: i32, last: i32, height: i32, vectors: usize, stride: i32): void {
  const slope = (valueAt(d, first + 1) - valueAt(d, first)) / (2 * valueAt(e, first));
  const shift = valueAt(d, first) - valueAt(e, first) / (slope + copysign(sqrt(slope * slope + 1), slope));
  let pivot = valueAt(d, last) - shift;
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= first; i--) {
    const bulge = s * valueAt(e, i);
    const coupling = c * valueAt(e, i);
    const radius = sqrt(bulge * bulge + pivot * pivot);
    setValue(e, i + 1, radius);
    // The squares underflow only where the matrix has split, and then no rotation is called for.
    const split = radius < NEGLIGIBLE * NEGLIGIBLE;
    s = split ? 0 : bulge / radius;
    c = split ? 1 : pivot / radius;
    const lower = valueAt(d, i + 1) - moved;
    const mixed = (valueAt(d, i) - lower) * s + 2 * c * coupling;
    moved = s * mixed;
    setValue(d, i + 1, lower + moved);
    pivot = c * mixed - coupling;
    if (height > 0) rotatePair(height, c, -s, vectors + bytesOf(i * stride), vectors + bytesOf((i + 1) * stride), 1);
  }
  addAt(d + bytesOf(first), -moved);
  setValue(e, first, pivot);
  setValue(e, last, 0);
}

function sortRising(size: i32, d: usize, height: i32, vectors: usize, stride: i32): void {
  for (let i = 0; i < size - 1; i++) {
    let least = i;
    for (let j = i + 1; j < size; j++) if (valueAt(d, j) < valueAt(d, least)) least = j;
    if (least == i) continue;
    const value = valueAt(d, least);
    setValue(d, least, valueAt(d, i));
    setValue(d, i, value);
    // A quarter turn swaps two vectors, up to a sign that does not matter.
    rotatePair(height, 0, 1, vectors + bytesOf(i * stride), vectors + bytesOf(least * stride), 1);
  }
}

/**
 * Turns the diagonal d into the rising eigenvalues, and spoils the off-diagonal e, which needs `size` entries too.
 * The rotations are applied to the columns of `vectors`, which have `height` rows; that may be 0.
 */
export function tridiagonalQl(size: i32, d: usize, e: usize, height: i32, vectors: usize, stride: i32): void {
  for (let first = 0; first < size; first++) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      const last = endOfBlock(size, d, e, first);
      if (last == first) break;
      sweepQl(d, e, first, last, height, vectors, stride);
    }
  }
  sortRising(size, d, height, vectors, stride);
}
