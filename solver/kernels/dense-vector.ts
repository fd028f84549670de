// Products of a column-major matrix, whose columns are `stride` entries apart, with a vector.
// The inner loops are exported only to keep them from being inlined: V8 optimises a function for its next call, never
// in the middle of one, so a long loop must call a short one.
import { addAt, bytesOf, multiplyAdd, sumOfLanes, valueAt } from "./support/lanes";
import { axpy, dot } from "./vector";

export function addFourColumns(
  rows: i32,
  a0: usize,
  a1: usize,
  a2: usize,
  a3: usize,
  x0: f64,
  x1: f64,
  x2: f64,
  x3: f64,
  out: usize,
): void {
  const bytes = bytesOf(rows);
  const w0 = f64x2.splat(x0);
  const w1 = f64x2.splat(x1);
  const w2 = f64x2.splat(x2);
  const w3 = f64x2.splat(x3);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const first = multiplyAdd(w1, v128.load(a1 + at), multiplyAdd(w0, v128.load(a0 + at), v128.load(out + at)));
    v128.store(out + at, multiplyAdd(w3, v128.load(a3 + at), multiplyAdd(w2, v128.load(a2 + at), first)));
  }
  if (at < bytes) {
    addAt(
      out + at,
      x0 * load<f64>(a0 + at) + x1 * load<f64>(a1 + at) + x2 * load<f64>(a2 + at) + x3 * load<f64>(a3 + at),
    );
  }
}

/** out += scale · A · x, where x's entries are `step` apart. Columns with a zero in x are never read. */
export function denseAdd(
  rows: i32,
  cols: i32,
  a: usize,
  stride: i32,
  scale: f64,
  x: usize,
  step: i32,
  out: usize,
): void {
  // The last columns with a nonzero weight wait here until there are four, so that `out` is passed over less often.
  let waiting = 0;
  let a0: usize = 0;
  let a1: usize = 0;
  let a2: usize = 0;
  let x0: f64 = 0;
  let x1: f64 = 0;
  let x2: f64 = 0;
  for (let j = 0; j < cols; j++, a += bytesOf(stride), x += bytesOf(step)) {
    const weight = scale * load<f64>(x);
    if (weight == 0) continue;
    if (waiting == 3) addFourColumns(rows, a2, a1, a0, a, x2, x1, x0, weight, out);
    waiting = (waiting + 1) & 3;
    a2 = a1;
    a1 = a0;
    a0 = a;
    x2 = x1;
    x1 = x0;
    x0 = weight;
  }
  if (waiting > 2) axpy(rows, x2, a2, out);
  if (waiting > 1) axpy(rows, x1, a1, out);
  if (waiting > 0) axpy(rows, x0, a0, out);
}

export function addFourDots(rows: i32, a0: usize, stride: i32, scale: f64, y: usize, out: usize): void {
  const bytes = bytesOf(rows);
  const a1 = a0 + bytesOf(stride);
  const a2 = a1 + bytesOf(stride);
  const a3 = a2 + bytesOf(stride);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const pair = v128.load(y + at);
    sum0 = multiplyAdd(pair, v128.load(a0 + at), sum0);
    sum1 = multiplyAdd(pair, v128.load(a1 + at), sum1);
    sum2 = multiplyAdd(pair, v128.load(a2 + at), sum2);
    sum3 = multiplyAdd(pair, v128.load(a3 + at), sum3);
  }
  if (at < bytes) {
    const last = v128.load64_zero(y + at);
    sum0 = multiplyAdd(last, v128.load64_zero(a0 + at), sum0);
    sum1 = multiplyAdd(last, v128.load64_zero(a1 + at), sum1);
    sum2 = multiplyAdd(last, v128.load64_zero(a2 + at), sum2);
    sum3 = multiplyAdd(last, v128.load64_zero(a3 + at), sum3);
  }
  addAt(out, scale * sumOfLanes(sum0));
  addAt(out + 8, scale * sumOfLanes(sum1));
  addAt(out + 16, scale * sumOfLanes(sum2));
  addAt(out + 24, scale * sumOfLanes(sum3));
}

/** out += scale · A' · y */
export function denseAddTranspose(rows: i32, cols: i32, a: usize, stride: i32, scale: f64, y: usize, out: usize): void {
  let j = 0;
  for (; j + 4 <= cols; j += 4, a += 4 * bytesOf(stride)) addFourDots(rows, a, stride, scale, y, out + bytesOf(j));
  for (; j < cols; j++, a += bytesOf(stride)) addAt(out + bytesOf(j), scale * dot(rows, a, y));
}

export function addColumnWithAbs(rows: i32, weight: f64, a: usize, out: usize, sizes: usize): void {
  const bytes = bytesOf(rows);
  const factor = f64x2.splat(weight);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const products = f64x2.mul(factor, v128.load(a + at));
    if (out != 0) v128.store(out + at, f64x2.add(v128.load(out + at), products));
    v128.store(sizes + at, f64x2.add(v128.load(sizes + at), f64x2.abs(products)));
  }
  if (at == bytes) return;
  if (out != 0) addAt(out + at, weight * load<f64>(a + at));
  addAt(sizes + at, abs(weight * load<f64>(a + at)));
}

/** sizes += |scale| · |A| · |x|, and out += scale · A · x unless `out` is 0. */
export function denseAddWithAbs(
  rows: i32,
  cols: i32,
  a: usize,
  stride: i32,
  scale: f64,
  x: usize,
  out: usize,
  sizes: usize,
): void {
  for (let j = 0; j < cols; j++, a += bytesOf(stride)) {
    const weight = scale * valueAt(x, j);
    if (weight != 0) addColumnWithAbs(rows, weight, a, out, sizes);
  }
}

function addDotWithAbs(sums: v128, magnitudes: v128, scale: f64, out: usize, sizes: usize, column: i32): void {
  if (out != 0) addAt(out + bytesOf(column), scale * sumOfLanes(sums));
  addAt(sizes + bytesOf(column), abs(scale) * sumOfLanes(magnitudes));
}

/** Up to four columns from `first` on. Short of four, the last is read again and its sums are dropped. */
export function addFourDotsWithAbs(
  rows: i32,
  first: i32,
  count: i32,
  a: usize,
  scale: f64,
  y: usize,
  out: usize,
  sizes: usize,
): void {
  const bytes = bytesOf(rows);
  const a0 = a + bytesOf(first * rows);
  const a1 = count > 1 ? a0 + bytes : a0;
  const a2 = count > 2 ? a1 + bytes : a1;
  const a3 = count > 3 ? a2 + bytes : a2;
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  if (rows & 1) {
    const head = v128.load64_zero(y);
    sum0 = f64x2.mul(head, v128.load64_zero(a0));
    sum1 = f64x2.mul(head, v128.load64_zero(a1));
    sum2 = f64x2.mul(head, v128.load64_zero(a2));
    sum3 = f64x2.mul(head, v128.load64_zero(a3));
  }
  let size0 = f64x2.abs(sum0);
  let size1 = f64x2.abs(sum1);
  let size2 = f64x2.abs(sum2);
  let size3 = f64x2.abs(sum3);
  for (let at = bytesOf(rows & 1); at < bytes; at += 16) {
    const pair = v128.load(y + at);
    const p0 = f64x2.mul(pair, v128.load(a0 + at));
    sum0 = f64x2.add(sum0, p0);
    size0 = f64x2.add(size0, f64x2.abs(p0));
    const p1 = f64x2.mul(pair, v128.load(a1 + at));
    sum1 = f64x2.add(sum1, p1);
    size1 = f64x2.add(size1, f64x2.abs(p1));
    const p2 = f64x2.mul(pair, v128.load(a2 + at));
    sum2 = f64x2.add(sum2, p2);
    size2 = f64x2.add(size2, f64x2.abs(p2));
    const p3 = f64x2.mul(pair, v128.load(a3 + at));
    sum3 = f64x2.add(sum3, p3);
    size3 = f64x2.add(size3, f64x2.abs(p3));
  }
  addDotWithAbs(sum0, size0, scale, out, sizes, first);
  if (count > 1) addDotWithAbs(sum1, size1, scale, out, sizes, first + 1);
  if (count > 2) addDotWithAbs(sum2, size2, scale, out, sizes, first + 2);
  if (count > 3) addDotWithAbs(sum3, size3, scale, out, sizes, first + 3);
}

/** sizes += |scale| · |A|' · |y|, and out += scale · A' · y unless `out` is 0. */
export function denseAddTransposeWithAbs(
  rows: i32,
  cols: i32,
  a: usize,
  scale: f64,
  y: usize,
  out: usize,
  sizes: usize,
): void {
  for (let j = 0; j < cols; j += 4) addFourDotsWithAbs(rows, j, cols - j, a, scale, y, out, sizes);
}
