// The eigenproblem of diag(d) + zz', for strictly rising poles d and z without zeros. The eigenvalues are the roots
// of f(λ) = 1 + Σ z_j² / (d_j − λ), one to the right of each pole. A root is held as its nearer pole, the origin,
// plus an offset, so that every d_j − λ is known to full relative accuracy.
import { bytesOf, indexAt, setValue, sumOfLanes, valueAt } from "./support/lanes";
import { dot } from "./vector";

const MOST_STEPS = 200;

/** Σ z_j² / (d_j − λ) over `count` poles in lane 0, and its derivative in lane 1. */
function sumOverPoles(count: i32, d: usize, z: usize, origin: f64, offset: f64): v128 {
  const bytes = bytesOf(count);
  let sums = f64x2.splat(0);
  let slopes = sums;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const gaps = f64x2.sub(f64x2.sub(v128.load(d + at), f64x2.splat(origin)), f64x2.splat(offset));
    const ratios = f64x2.div(v128.load(z + at), gaps);
    sums = f64x2.add(sums, f64x2.mul(ratios, v128.load(z + at)));
    slopes = f64x2.add(slopes, f64x2.mul(ratios, ratios));
  }
  const weight = at < bytes ? load<f64>(z + at) : 0;
  const ratio = at < bytes ? weight / (load<f64>(d + at) - origin - offset) : 0;
  return f64x2(sumOfLanes(sums) + ratio * weight, sumOfLanes(slopes) + ratio * ratio);
}

/** The root between 0 and `gap` of constant − near / x + far / (gap − x). */
function rootOfModel(constant: f64, near: f64, far: f64, gap: f64): f64 {
  const linear = constant * gap + near + far;
  const root = sqrt(abs(linear * linear - 4 * constant * near * gap));
  return linear > 0 ? (2 * near * gap) / (linear + root) : (linear - root) / (2 * constant);
}

/** Li's "middle way": each side of f is matched in value and slope by one pole, inside a shrinking bracket. */
function findRoot(count: i32, d: usize, z: usize, index: i32, origins: usize, offsets: usize): void {
  const split = index + 1;
  const isLast = split == count;
  const gap = isLast ? 4 * dot(count, z, z) : valueAt(d, split) - valueAt(d, index);
  let origin = valueAt(d, index);
  let offset = gap / 2;
  let low: f64 = 0;
  let high = offset;
  let fromRight = false;
  for (let step = 0; step < MOST_STEPS; step++) {
    const left = sumOverPoles(split, d, z, origin, offset);
    const right = sumOverPoles(count - split, d + bytesOf(split), z + bytesOf(split), origin, offset);
    const value = 1 + f64x2.extract_lane(left, 0) + f64x2.extract_lane(right, 0);
    if (abs(value) <= 2 * f64.EPSILON * (1 - f64x2.extract_lane(left, 0) + f64x2.extract_lane(right, 0))) break;
    if (step == 0 && value < 0 && !isLast) {
      fromRight = true;
      origin = valueAt(d, split);
      offset = -offset;
      high = 0;
    }
    if (value < 0) low = offset;
    else high = offset;

    const toLeft = (fromRight ? -gap : 0) - offset;
    const toRight = (fromRight ? 0 : gap) - offset;
    const leftPull = toLeft * f64x2.extract_lane(left, 1);
    const rightPull = toRight * f64x2.extract_lane(right, 1);
    const constant = value - leftPull - rightPull;
    let next = fromRight
      ? rootOfModel(constant, toRight * rightPull, toLeft * leftPull, -gap)
      : rootOfModel(constant, toLeft * leftPull, toRight * rightPull, gap);
    if (abs(next - offset) <= 2 * f64.EPSILON * abs(offset)) break;
    if (!(next > low && next < high)) next = (low + high) / 2;
    if (next == offset) break;
    offset = next;
  }
  setValue(origins, index, origin);
  setValue(offsets, index, offset);
}

/** The square of the z_j for which the computed roots are exact (Löwner's formula). */
function exactSquare(count: i32, d: usize, j: i32, origins: usize, offsets: usize): f64 {
  const pole = valueAt(d, j);
  let product: f64 = 1;
  for (let i = 0; i < count; i++) {
    product *= (valueAt(origins, i) - pole + valueAt(offsets, i)) / (i == j ? 1 : valueAt(d, i) - pole);
  }
  return product;
}

/** Finds every root, and then changes z, by rounding only, so that the eigenvectors are orthogonal (Gu and Eisenstat). */
export function solveSecular(count: i32, d: usize, z: usize, origins: usize, offsets: usize): void {
  for (let i = 0; i < count; i++) findRoot(count, d, z, i, origins, offsets);
  for (let j = 0; j < count; j++) {
    setValue(z, j, copysign(sqrt(abs(exactSquare(count, d, j, origins, offsets))), valueAt(z, j)));
  }
}

/** Writes the unit eigenvector of one root, with pole j's entry at out[places[j]]. */
export function secularVector(
  count: i32,
  d: usize,
  z: usize,
  origin: f64,
  offset: f64,
  places: usize,
  out: usize,
): void {
  const scale = 1 / sqrt(f64x2.extract_lane(sumOverPoles(count, d, z, origin, offset), 1));
  for (let j = 0; j < count; j++) {
    setValue(out, indexAt(places, j), (scale * valueAt(z, j)) / (valueAt(d, j) - origin - offset));
  }
}
