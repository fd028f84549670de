// With an empty `start` a matrix is dense, and with empty `values` too it is the identity.
import { Input, Output } from "../support/arrays";

function firstOf(rows: i32, start: Input<i32>, values: Input<f64>, j: i32): i32 {
  return start.length > 0 ? start[j] : values.length > 0 ? j * rows : j;
}

/**
 * Adds scale · entry² to each column's sum, weighted by its row, or with `byRow` to each row's, weighted by its column.
 * Each weight and each sum is a stretch of `width` numbers.
 */
export function addWeightedSquares(
  rows: i32,
  cols: i32,
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  scale: f64,
  byRow: bool,
  width: i32,
  weights: Input<f64>,
  out: Output<f64>,
): void {
  for (let j = 0; j < cols; j++) {
    const first = firstOf(rows, start, values, j);
    for (let at = first, end = firstOf(rows, start, values, j + 1); at < end; at++) {
      const i = start.length > 0 ? rowIndex[at] : values.length > 0 ? at - first : j;
      const square = values.length > 0 ? scale * values[at] * values[at] : scale;
      for (let k = 0; square != 0 && k < width; k++)
        out[(byRow ? i : j) * width + k] += square * weights[(byRow ? j : i) * width + k];
    }
  }
}

/** Raises each row's and column's size to its largest entry, with each row times its factor if there are any. */
export function raiseToLargest(
  rows: i32,
  cols: i32,
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  factors: Input<f64>,
  scale: f64,
  ofRows: Output<f64>,
  ofColumns: Output<f64>,
): void {
  for (let j = 0; j < cols; j++) {
    const first = firstOf(rows, start, values, j);
    for (let at = first, end = firstOf(rows, start, values, j + 1); at < end; at++) {
      const i = start.length > 0 ? rowIndex[at] : values.length > 0 ? at - first : j;
      const size = scale * abs((values.length > 0 ? values[at] : 1.0) * (factors.length > 0 ? factors[i] : 1.0));
      if (size > ofRows[i]) ofRows[i] = size;
      if (size > ofColumns[j]) ofColumns[j] = size;
    }
  }
}

/** out = diag(scales) · values · diag(scales), for a dense square matrix. */
export function scaleBothSides(values: Input<f64>, scales: Input<f64>, out: Output<f64>): void {
  for (let j = 0, at = 0; j < scales.length; j++)
    for (let i = 0; i < scales.length; i++, at++) out[at] = values[at] * scales[i] * scales[j];
}

/** Each column's sum of |entry| · scales[row] · scales[column], without its diagonal entry. */
export function sumOffDiagonal(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  scales: Input<f64>,
  sums: Output<f64>,
): void {
  for (let j = 0; values.length > 0 && j < scales.length; j++) {
    const first = firstOf(scales.length, start, values, j);
    let total = 0.0;
    for (let at = first, end = firstOf(scales.length, start, values, j + 1); at < end; at++) {
      const i = start.length > 0 ? rowIndex[at] : at - first;
      if (i != j) total += abs(values[at] * scales[i] * scales[j]);
    }
    sums[j] = total;
  }
}

/** Writes scale · (a dense matrix of so many rows) into `out`, whose columns are `stride` apart. */
export function placeDense(values: Input<f64>, rows: i32, scale: f64, stride: i32, out: Output<f64>): void {
  for (let at = 0, to = 0; at < values.length; at += rows, to += stride)
    for (let i = 0; i < rows; i++) out[to + i] = scale * values[at + i];
}
