import { bytesOf, setValue, valueAt } from "./support/lanes";
import { fillWith, scaleInto } from "./vector";

/** Columns handled together, so that the cache lines read across a row are used whole. */
const BAND = 16;

/** Copies the lower triangle of a square matrix onto the upper one. */
export function mirrorLower(size: i32, a: usize): void {
  for (let first = 0; first < size; first += BAND) {
    for (let i = first + 1; i < size; i++) {
      for (let j = first, end = min(i, first + BAND); j < end; j++) {
        setValue(a, j + i * size, valueAt(a, i + j * size));
      }
    }
  }
}

/** out = (A + A') / 2, which may be A itself. */
export function symmetricPart(size: i32, a: usize, out: usize): void {
  for (let first = 0; first < size; first += BAND) {
    for (let i = first; i < size; i++) {
      for (let j = first, end = min(i + 1, first + BAND); j < end; j++) {
        const below = bytesOf(i + j * size);
        const above = bytesOf(j + i * size);
        const mean = 0.5 * load<f64>(a + below) + 0.5 * load<f64>(a + above);
        store<f64>(out + below, mean);
        store<f64>(out + above, mean);
      }
    }
  }
}

/** out = A', for A of `rows` by `cols`. */
export function transposeDense(rows: i32, cols: i32, a: usize, out: usize): void {
  for (let first = 0; first < cols; first += BAND) {
    for (let i = 0; i < rows; i++) {
      for (let j = first, end = min(cols, first + BAND); j < end; j++) {
        setValue(out, j + i * cols, valueAt(a, i + j * rows));
      }
    }
  }
}

/** Copies `cols` runs of `rows` entries, which start `stride` entries apart, side by side into `out`. */
export function copyColumns(rows: i32, cols: i32, a: usize, stride: i32, out: usize): void {
  for (let j = 0; j < cols; j++, a += bytesOf(stride), out += bytesOf(rows)) scaleInto(rows, 1, a, out);
}

/** out = diag(values) */
export function setDiagonalMatrix(size: i32, values: usize, out: usize): void {
  for (let j = 0; j < size; j++, out += bytesOf(size)) {
    fillWith(size, 0, out);
    setValue(out, j, valueAt(values, j));
  }
}

/** out = scale · diag(factors) · A, for column-major matrices with these strides. */
export function scaleRows(
  rows: i32,
  cols: i32,
  a: usize,
  stride: i32,
  scale: f64,
  factors: usize,
  out: usize,
  outStride: i32,
): void {
  const bytes = bytesOf(rows);
  const common = f64x2.splat(scale);
  for (let j = 0; j < cols; j++, a += bytesOf(stride), out += bytesOf(outStride)) {
    let at: usize = 0;
    for (; at + 16 <= bytes; at += 16)
      v128.store(out + at, f64x2.mul(f64x2.mul(common, v128.load(factors + at)), v128.load(a + at)));
    if (at < bytes) store<f64>(out + at, scale * load<f64>(factors + at) * load<f64>(a + at));
  }
}

/** Packs columns side by side, each over the root of its divisor. One whose divisor is not finite is left out. */
export function packDividedColumns(rows: i32, cols: i32, a: usize, divisors: usize, out: usize): void {
  for (let j = 0; j < cols; j++, a += bytesOf(rows)) {
    if (!isFinite(valueAt(divisors, j))) continue;
    scaleInto(rows, 1 / sqrt(valueAt(divisors, j)), a, out);
    out += bytesOf(rows);
  }
}
