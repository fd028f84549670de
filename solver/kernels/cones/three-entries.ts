// Projections onto the exponential and the power cone, each of which comes down to the root of one rising function.
import { square } from "../support/scalars";

const MOST_STEPS = 100;
const SETTLED = 4 * f64.EPSILON;
/** Beyond this ratio x / y, the exponential cone's surface cannot be told from a flat face in double precision. */
const FLAT_RATIO = 60.0;
/** Of the logarithm of r / (|z| − r). */
const LARGEST_ODDS = 300.0;

/** The point that is being projected, and afterwards its projection. */
export let x = 0.0;
export let y = 0.0;
export let z = 0.0;
/** The power cone's α, or 0 for the exponential cone. */
let exponent = 0.0;
/** Of the equation, where it was last evaluated. */
let slope = 0.0;

/** How far the last entry alone must move for the point to be in the cone. Infinite if it cannot get there. */
export function shortfallOf(alpha: f64, first: f64, second: f64, third: f64): f64 {
  exponent = alpha;
  return alpha > 0 ? powerShortfall(first, second, third) : exponentialShortfall(first, second, third);
}

/** Sets (x, y, z) to the nearest point of the cone. It works at unit size, where no power of an entry overflows. */
export function projectThree(alpha: f64, first: f64, second: f64, third: f64): void {
  if (shortfallOf(alpha, first, second, third) <= 0) return moveTo(first, second, third);
  const size = max(abs(first), max(abs(second), abs(third)));
  moveTo(first / size, second / size, third / size);
  if (alpha > 0) projectPower();
  else projectExponential();
  moveTo(size * x, size * y, size * z);
}

function moveTo(first: f64, second: f64, third: f64): void {
  x = first;
  y = second;
  z = third;
}

/** Newton's method, which bisects where a step would leave the bracket or fail to shrink. */
function findRoot(low: f64, high: f64, start: f64): f64 {
  let root = start;
  for (let k = 0, last = Infinity, beforeLast = Infinity; k < MOST_STEPS; k++) {
    const value = exponent > 0 ? powerEquation(root) : exponentialEquation(root);
    if (value > 0) high = root;
    else low = root;
    let step = -value / slope;
    const precision = SETTLED * (1 + abs(root));
    if (abs(step) <= precision || high - low <= precision) break;
    if (!(root + step > low && root + step < high && abs(step) < beforeLast / 2)) step = (low + high) / 2 - root;
    root += step;
    beforeLast = last;
    last = abs(step);
  }
  return root;
}

function exponentialShortfall(x: f64, y: f64, z: f64): f64 {
  if (y > 0) return y * Math.exp(x / y) - z;
  return y == 0 && x <= 0 ? -z : Infinity;
}

/**
 * (x, y, z) with y · exp(x / y) ≤ z. A point outside both it and its polar is a · (ρ, 1, e^ρ) + b · (1, 1 − ρ, −e^−ρ)
 * with a, b > 0, whose parts lie on the two cones and at right angles. Its x and y give a and b for each ρ, and its z
 * is then an equation for ρ (Friberg).
 */
function projectExponential(): void {
  if (x <= 0 && y <= 0) return moveTo(x, 0, max(z, 0));
  if (x > 0 && x * Math.exp(y / x - 1) <= -z) return moveTo(0, 0, 0);
  // Between these, a and b are positive.
  const low = x > 0 ? 1 - y / x : -Infinity;
  const high = y > 0 ? x / y : Infinity;
  if (low >= FLAT_RATIO) return moveTo(0, 0, max(z, 0));
  if (high <= -FLAT_RATIO) return moveTo(x, y, y * Math.exp(high));
  const start = min(max(0, low), high);
  const ratio = findRoot(max(low, -FLAT_RATIO), min(high, FLAT_RATIO), start);
  const growth = Math.exp(ratio);
  const spread = ratio * (ratio - 1) + 1;
  // Where e^ρ is large, the direct formula for a has cancelled, and z gives it better.
  const a = ratio > 0 ? (z + (x - ratio * y) / spread / growth) / growth : ((ratio - 1) * x + y) / spread;
  if (a > 0) moveTo(a * ratio, a, a * growth);
  else moveTo(0, 0, 0);
}

function exponentialEquation(ratio: f64): f64 {
  const growth = Math.exp(ratio);
  const spread = ratio * (ratio - 1) + 1;
  const height = (((ratio - 1) * x + y) * growth - (x - ratio * y) / growth) / spread;
  slope = ((ratio * x + y) * growth + (x + (1 - ratio) * y) / growth - (2 * ratio - 1) * height) / spread;
  return height - z;
}

function powerShortfall(x: f64, y: f64, z: f64): f64 {
  return x >= 0 && y >= 0 ? abs(z) - mean(x, y) : Infinity;
}

/**
 * (x, y, z) with |z| ≤ x^α · y^(1 − α). If the nearest point has the height r, its first entry solves
 * p · (p − x) = α · r · (|z| − r), and its second the same with y and 1 − α. That it lies on the surface is then an
 * equation for r (Hien). The unknown is the logarithm of r / (|z| − r), which keeps the digits of both.
 */
function projectPower(): void {
  if (abs(z) < f64.EPSILON * f64.EPSILON) return moveTo(max(x, 0), max(y, 0), 0);
  if (powerShortfall(-x / exponent, -y / (1 - exponent), z) <= 0) return moveTo(0, 0, 0);
  const odds = Math.exp(findRoot(-LARGEST_ODDS, LARGEST_ODDS, 0));
  const removed = abs(z) / (1 + odds);
  const height = odds * removed;
  const first = positiveRoot(x, exponent * height * removed);
  const second = positiveRoot(y, (1 - exponent) * height * removed);
  moveTo(first, second, Math.sign(z) * min(height, mean(first, second)));
}

function powerEquation(logOdds: f64): f64 {
  const odds = Math.exp(logOdds);
  const removed = abs(z) / (1 + odds);
  const height = odds * removed;
  const product = height * removed;
  const first = positiveRoot(x, exponent * product);
  const second = positiveRoot(y, (1 - exponent) * product);
  const response = square(exponent) / (first * (2 * first - x)) + square(1 - exponent) / (second * (2 * second - y));
  slope = (1 - (1 - odds) * product * response) / (1 + odds);
  return exponent * Math.log(height / first) + (1 - exponent) * Math.log(height / second);
}

function mean(x: f64, y: f64): f64 {
  return Math.pow(x, exponent) * Math.pow(y, 1 - exponent);
}

/** The p ≥ 0 with p · (p − entry) = product, without cancellation. */
function positiveRoot(entry: f64, product: f64): f64 {
  const root = sqrt(entry * entry + 4 * product);
  return entry >= 0 ? (entry + root) / 2 : (2 * product) / (root - entry);
}
