// Products with `cols` compressed sparse columns: `starts` and `rows` hold 32-bit integers, `values` doubles.
import { addAt, bytesOf, indexAt, valueAt } from "./support/lanes";
import { axpy } from "./vector";

/** out += scale · A · x */
export function sparseAdd(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  scale: f64,
  x: usize,
  out: usize,
): void {
  for (let j = 0; j < cols; j++) {
    const weight = scale * valueAt(x, j);
    if (weight == 0) continue;
    for (let at = indexAt(starts, j), end = indexAt(starts, j + 1); at < end; at++) {
      addAt(out + bytesOf(indexAt(rows, at)), weight * valueAt(values, at));
    }
  }
}

/** out += scale · A' · y */
export function sparseAddTranspose(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  scale: f64,
  y: usize,
  out: usize,
): void {
  let at = indexAt(starts, 0);
  for (let j = 0; j < cols; j++) {
    let sum: f64 = 0;
    for (const end = indexAt(starts, j + 1); at < end; at++) {
      sum += valueAt(values, at) * valueAt(y, indexAt(rows, at));
    }
    addAt(out + bytesOf(j), scale * sum);
  }
}

/** sizes += |scale| · |A| · |x|, and out += scale · A · x unless `out` is 0. */
export function sparseAddWithAbs(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  scale: f64,
  x: usize,
  out: usize,
  sizes: usize,
): void {
  for (let j = 0; j < cols; j++) {
    const weight = scale * valueAt(x, j);
    if (weight == 0) continue;
    for (let at = indexAt(starts, j), end = indexAt(starts, j + 1); at < end; at++) {
      const row = bytesOf(indexAt(rows, at));
      const product = weight * valueAt(values, at);
      if (out != 0) addAt(out + row, product);
      addAt(sizes + row, abs(product));
    }
  }
}

/** sizes += |scale| · |A|' · |y|, and out += scale · A' · y unless `out` is 0. */
export function sparseAddTransposeWithAbs(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  scale: f64,
  y: usize,
  out: usize,
  sizes: usize,
): void {
  let at = indexAt(starts, 0);
  for (let j = 0; j < cols; j++) {
    let sum: f64 = 0;
    let size: f64 = 0;
    for (const end = indexAt(starts, j + 1); at < end; at++) {
      const product = valueAt(values, at) * valueAt(y, indexAt(rows, at));
      sum += product;
      size += abs(product);
    }
    if (out != 0) addAt(out + bytesOf(j), scale * sum);
    addAt(sizes + bytesOf(j), abs(scale) * size);
  }
}

/** out += scale · X · A, or scale · X · A' if `transposed`, for dense X and out with `height` rows. */
export function addTimesSparse(
  cols: i32,
  starts: usize,
  rows: usize,
  values: usize,
  transposed: bool,
  height: i32,
  scale: f64,
  x: usize,
  out: usize,
): void {
  for (let j = 0; j < cols; j++) {
    for (let at = indexAt(starts, j), end = indexAt(starts, j + 1); at < end; at++) {
      const i = indexAt(rows, at);
      const weight = scale * valueAt(values, at);
      axpy(height, weight, x + bytesOf(height * (transposed ? j : i)), out + bytesOf(height * (transposed ? i : j)));
    }
  }
}
