// The interior method's work on semidefinite matrices. All are square, of one order, and stored by columns.
import { solveLower, solveLowerTranspose } from "./cholesky";
import { symmetricPart } from "./dense-layout";
import { addDenseProduct } from "./dense-product";
import { denseAddTranspose } from "./dense-vector";
import { addAt, bytesOf, indexAt, multiplyAdd, setValue, sumOfLanes, valueAt } from "./support/lanes";
import { axpy, dot, fillScattered, fillWith, scaleInto } from "./vector";

/** The packed product does about this many multiplications in the time that a sum of columns does one. */
const PACKED_SPEEDUP = 4;
/** And about this many in the time of one on scattered entries. */
const SCATTERED_SPEEDUP = 10;
/** Lanczos's method stops once three steps have moved its estimate by less than this share. */
const SETTLED = 2e-3;

/** out = A · B for a B of `cols` columns, if most of B is zero. Otherwise it does nothing, and returns 0. */
export function multiplyIfSparse(order: i32, cols: i32, a: usize, b: usize, out: usize): i32 {
  const size = order * cols;
  let count = 0;
  for (let k = 0; k < size; k++) count += i32(valueAt(b, k) != 0);
  if (order > 8 && PACKED_SPEEDUP * count > size) return 0;
  fillWith(size, 0, out);
  for (let j = 0; j < cols; j++, b += bytesOf(order), out += bytesOf(order)) {
    for (let i = 0; i < order; i++) if (valueAt(b, i) != 0) axpy(order, valueAt(b, i), a + bytesOf(i * order), out);
  }
  return 1;
}

/** out = L⁻¹ for a small lower triangle. Both are parts of matrices whose columns are `stride` apart. */
export function invertLower(order: i32, l: usize, stride: i32, out: usize): void {
  for (let j = 0; j < order; j++, out += bytesOf(stride)) {
    setValue(out, j, 1);
    for (let k = j; k < order; k++) {
      const value = valueAt(out, k) / valueAt(l, k + k * stride);
      setValue(out, k, value);
      for (let i = k + 1; i < order; i++) addAt(out + bytesOf(i), -value * valueAt(l, i + k * stride));
    }
  }
}

/** Whether every eigenvalue of a tridiagonal matrix is above the shift: then all pivots are positive. */
function isAbove(order: i32, diagonal: usize, offDiagonal: usize, shift: f64): bool {
  let pivot = valueAt(diagonal, 0) - shift;
  for (let i = 1; i < order && pivot > 0; i++)
    pivot = valueAt(diagonal, i) - shift - (valueAt(offDiagonal, i - 1) * valueAt(offDiagonal, i - 1)) / pivot;
  return pivot > 0;
}

/** Its least eigenvalue, or `ceiling` if that is less. */
function leastOfTridiagonal(order: i32, diagonal: usize, offDiagonal: usize, ceiling: f64): f64 {
  if (isAbove(order, diagonal, offDiagonal, ceiling)) return ceiling;
  let low = ceiling;
  for (let i = 0; i < order; i++)
    low = min(low, valueAt(diagonal, i) - valueAt(offDiagonal, i) - (i > 0 ? valueAt(offDiagonal, i - 1) : 0));
  for (let high = ceiling; high - low > 1e-4 * abs(high) && isFinite(low);) {
    const middle = 0.5 * (low + high);
    if (isAbove(order, diagonal, offDiagonal, middle)) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * An estimate of the least eigenvalue of L⁻¹ · D · L⁻ᵀ by Lanczos's method, or `ceiling`, which is negative, if that is
 * less. It is exact if `steps` is the order. `work` holds (steps + 2) · order + 2 · steps numbers.
 */
export function leastRelativeEigenvalue(order: i32, l: usize, d: usize, ceiling: f64, steps: i32, work: usize): f64 {
  const stride = bytesOf(order);
  const diagonal = work;
  const offDiagonal = diagonal + bytesOf(steps);
  const scratch = offDiagonal + bytesOf(steps);
  const basis = scratch + stride;
  fillScattered(order, 1, basis);
  let length = sqrt(dot(order, basis, basis));
  let before = Infinity;
  let count = 0;
  for (let vector = basis; count < steps; vector += stride) {
    const next = vector + stride;
    scaleInto(order, 1 / length, vector, vector);
    scaleInto(order, 1, vector, scratch);
    solveLowerTranspose(order, l, scratch);
    fillWith(order, 0, next);
    denseAddTranspose(order, order, d, order, 1, scratch, next);
    solveLower(order, l, next);
    const size = sqrt(dot(order, next, next));
    setValue(diagonal, count, dot(order, vector, next));
    for (let earlier = vector; earlier >= basis; earlier -= stride)
      axpy(order, -dot(order, earlier, next), earlier, next);
    length = sqrt(dot(order, next, next));
    setValue(offDiagonal, count++, length);
    if (!(length > 1e-10 * size)) break;
    if (count < 9 || count % 3 != 0) continue;
    const least = leastOfTridiagonal(count, diagonal, offDiagonal, 0.1 * ceiling);
    if (before - least < SETTLED * abs(min(least, ceiling))) break;
    before = least;
  }
  return leastOfTridiagonal(count, diagonal, offDiagonal, ceiling);
}

/**
 * Column j of a Schur complement: adds sign · trace(F_i · left · F_j · right) to values[places[i − j]] for each i ≥ j.
 * The lower triangle of the symmetric F_i is the entries from starts[i] up to starts[i + 1] of `rows`, `cols` and
 * `entries`, with its diagonal halved. `slots` holds 2 · order integers, the first half −1, and `work` three matrices.
 */
export function addSchurColumn(
  order: i32,
  count: i32,
  j: i32,
  starts: usize,
  rows: usize,
  cols: usize,
  entries: usize,
  left: usize,
  right: usize,
  sign: f64,
  places: usize,
  values: usize,
  slots: usize,
  work: usize,
): void {
  // Only the columns that F_j uses take part: left · F_j · right = product · picked'.
  const picked = work;
  const product = work + bytesOf(order * order);
  const whole = product + bytesOf(order * order);
  const used = slots + (usize(order) << 2);
  let width = 0;
  for (let at = indexAt(starts, j); at < indexAt(starts, j + 1); at++) {
    for (let side = 0; side < 2; side++) {
      const column = indexAt(side ? rows : cols, at);
      if (indexAt(slots, column) < 0) {
        fillWith(order, 0, picked + bytesOf(width * order));
        store<i32>(used + (usize(width) << 2), column);
        store<i32>(slots + (usize(column) << 2), width++);
      }
      addAt(picked + bytesOf(indexAt(side ? cols : rows, at) + indexAt(slots, column) * order), valueAt(entries, at));
    }
  }
  if (!multiplyIfSparse(order, width, left, picked, product)) {
    fillWith(order * width, 0, product);
    addDenseProduct(order, width, order, 1, left, 1, order, picked, 1, order, product, order, width);
  }
  for (let k = 0; k < width; k++) {
    scaleInto(order, 1, right + bytesOf(indexAt(used, k) * order), picked + bytesOf(k * order));
    store<i32>(slots + (usize(indexAt(used, k)) << 2), -1);
  }

  const wanted = 2 * f64(indexAt(starts, count) - indexAt(starts, j));
  const isWhole = SCATTERED_SPEEDUP * wanted * f64(width - 1) > f64(order * order) * f64(width + SCATTERED_SPEEDUP);
  if (isWhole) {
    fillWith(order * order, 0, whole);
    addDenseProduct(order, order, width, 2, product, 1, order, picked, order, 1, whole, order, order);
    symmetricPart(order, whole, whole);
  }
  for (let i = j; i < count; i++) {
    const first = indexAt(starts, i);
    const end = indexAt(starts, i + 1);
    let sum = isWhole ? sumAtEntries(order, first, end, rows, cols, entries, whole) : 0.0;
    for (let at = first; at < end && !isWhole; at++) {
      const a = indexAt(rows, at);
      const b = indexAt(cols, at);
      let entry = 0.0;
      for (let k = 0; k < width * order; k += order)
        entry += valueAt(product, a + k) * valueAt(picked, b + k) + valueAt(product, b + k) * valueAt(picked, a + k);
      sum += valueAt(entries, at) * entry;
    }
    addAt(values + bytesOf(indexAt(places, i - j)), sign * sum);
  }
}

/** Σ entries[at] · matrix[rows[at], cols[at]], four at a time. */
function sumAtEntries(order: i32, at: i32, end: i32, rows: usize, cols: usize, entries: usize, matrix: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (; at + 4 <= end; at += 4) {
    const columns = i32x4.mul(v128.load(cols + (usize(at) << 2)), i32x4.splat(order));
    const offsets = i32x4.shl(i32x4.add(v128.load(rows + (usize(at) << 2)), columns), 3);
    const places = i32x4.add(offsets, i32x4.splat(i32(matrix)));
    const first = v128.load64_lane(i32x4.extract_lane(places, 1), v128.load64_zero(i32x4.extract_lane(places, 0)), 1);
    const second = v128.load64_lane(i32x4.extract_lane(places, 3), v128.load64_zero(i32x4.extract_lane(places, 2)), 1);
    low = multiplyAdd(first, v128.load(entries + bytesOf(at)), low);
    high = multiplyAdd(second, v128.load(entries + bytesOf(at), 16), high);
  }
  let sum = sumOfLanes(f64x2.add(low, high));
  for (; at < end; at++) sum += valueAt(entries, at) * valueAt(matrix, indexAt(rows, at) + indexAt(cols, at) * order);
  return sum;
}
