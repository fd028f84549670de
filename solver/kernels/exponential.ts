// The exponential and its relatives for two entries at a time, to within a few units in the last place.
import { addProduct, bytesOf } from "./support/lanes";

const LOG2_E = 1.4426950408889634;
/** log 2 in two parts, so that its multiples by small whole numbers are exact. */
const LOG_2_HIGH = 0.6931471803691238;
const LOG_2_LOW = 1.9082149292705877e-10;
/** Adding this leaves a number's nearest integer in its lowest bits. */
const ROUNDER = 6755399441055744.0;

function plus(value: v128, constant: f64): v128 {
  return f64x2.add(value, f64x2.splat(constant));
}

function times(value: v128, constant: f64): v128 {
  return f64x2.mul(value, f64x2.splat(constant));
}

/** a + b · x */
function line(a: f64, b: f64, x: v128): v128 {
  return plus(times(x, b), a);
}

/** 2ⁿ · exp(r), with |r| ≤ log(2) / 2 and Taylor's series in Estrin's order. Below −707 it is zero. */
function exp(value: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(value, f64x2.splat(-707)), f64x2.splat(710));
  const shifted = plus(times(x, LOG2_E), ROUNDER);
  const n = plus(shifted, -ROUNDER);
  const r = f64x2.sub(f64x2.sub(x, times(n, LOG_2_HIGH)), times(n, LOG_2_LOW));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(line(1.0 / 24, 1.0 / 120, r), r2, line(0.5, 1.0 / 6, r));
  const middle = addProduct(line(1.0 / 40320, 1.0 / 362880, r), r2, line(1.0 / 720, 1.0 / 5040, r));
  const high = addProduct(line(1.0 / 479001600, 1.0 / 6227020800, r), r2, line(1.0 / 3628800, 1.0 / 39916800, r));
  const series = plus(addProduct(addProduct(addProduct(high, r4, middle), r4, low), r2, r), 1);
  // 2ⁿ⁻¹ is a finite double for every n here, which 2ⁿ is not.
  const halfPower = i64x2.shl(i64x2.add(shifted, i64x2.splat(1022)), 52);
  const result = f64x2.mul(f64x2.add(series, series), halfPower);
  return v128.andnot(result, f64x2.lt(value, f64x2.splat(-707)));
}

/** log(1 + t) for 0 ≤ t ≤ 1, as 2 · atanh(z). Above 0.4 it is log 2 more than that of (t − 1) / 2, which keeps |z| ≤ 0.18. */
function log1p(t: v128): v128 {
  const isLarge = f64x2.gt(t, f64x2.splat(0.4));
  const u = v128.bitselect(line(-0.5, 0.5, t), t, isLarge);
  const z = f64x2.div(u, plus(u, 2));
  const z2 = f64x2.mul(z, z);
  const z4 = f64x2.mul(z2, z2);
  const z8 = f64x2.mul(z4, z4);
  const low = addProduct(line(1.0 / 5, 1.0 / 7, z2), z4, line(1, 1.0 / 3, z2));
  const middle = addProduct(line(1.0 / 13, 1.0 / 15, z2), z4, line(1.0 / 9, 1.0 / 11, z2));
  const high = addProduct(f64x2.splat(1.0 / 21), z4, line(1.0 / 17, 1.0 / 19, z2));
  const series = addProduct(addProduct(high, z8, middle), z8, low);
  return addProduct(f64x2.add(z, z), series, v128.and(f64x2.splat(LOG_2_HIGH + LOG_2_LOW), isLarge));
}

function sigmoid(x: v128): v128 {
  return f64x2.div(f64x2.splat(1), plus(exp(f64x2.neg(x)), 1));
}

/** The last entry of an odd count comes with a zero beside it. */
function loadPair(array: usize, at: usize, bytes: usize): v128 {
  return at + 16 <= bytes ? v128.load(array + at) : v128.load64_zero(array + at);
}

function storePair(array: usize, at: usize, bytes: usize, pair: v128): void {
  if (at + 16 <= bytes) v128.store(array + at, pair);
  else v128.store64_lane(array + at, pair, 0);
}

export function exponentials(count: i32, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += 16) storePair(out, at, bytes, inline.always(exp(loadPair(x, at, bytes))));
}

/** out = log(1 + exp x) */
export function logisticLosses(count: i32, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += 16) {
    const pair = loadPair(x, at, bytes);
    const tail = inline.always(log1p(exp(f64x2.neg(f64x2.abs(pair)))));
    storePair(out, at, bytes, f64x2.add(f64x2.pmax(pair, f64x2.splat(0)), tail));
  }
}

/** out = 1 / (1 + exp −x) */
export function sigmoids(count: i32, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += 16)
    storePair(out, at, bytes, inline.always(sigmoid(loadPair(x, at, bytes))));
}

/**
 * Solves u + c · sigmoid(u) = v. Since sigmoid(u) = 1 − sigmoid(−u), a positive root mirrors a negative one. Below zero
 * the left side is convex, so Newton's method falls to the root from above without overshooting.
 */
export function logisticProxes(count: i32, point: usize, steps: usize, out: usize): void {
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += 16) {
    const c = loadPair(steps, at, bytes);
    const given = loadPair(point, at, bytes);
    const isMirrored = f64x2.gt(given, times(c, 0.5));
    const v = v128.bitselect(f64x2.sub(c, given), given, isMirrored);
    let root = f64x2.pmin(v, f64x2.splat(0));
    // A lane stops by its own last step, so equal entries get equal answers whatever their neighbours are.
    for (let isMoving = i64x2.splat(-1); v128.any_true(isMoving);) {
      const slope = inline.always(sigmoid(root));
      const pull = f64x2.mul(c, slope);
      const fall = f64x2.div(f64x2.add(f64x2.sub(root, v), pull), plus(f64x2.mul(pull, line(1, -1, slope)), 1));
      root = f64x2.sub(root, v128.and(fall, isMoving));
      // The error left is at most half the square of the last step.
      isMoving = v128.and(isMoving, f64x2.gt(fall, f64x2.splat(1e-8)));
    }
    storePair(out, at, bytes, v128.bitselect(f64x2.neg(root), root, isMirrored));
  }
}
