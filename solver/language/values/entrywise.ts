import { asSparse, entryAt } from "../../model/algebra/rearrange";
import { blankSparse } from "../../model/algebra/sparse-patterns";
import { entryCount, type Matrix, type SparseMatrix } from "../../model/matrix";
import { type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { colsOf, type Constant, entriesOf, isScalar, isVector, matrixOf, numberOf, rowsOf, sameShape } from "./value";

export type Combiner = (a: number, b: number) => number;

/** How far the next row and the next column lie among the entries of this shape, when it is broadcast. */
export function broadcastStrides(shape: Shape): [down: number, along: number] {
  const [rows, cols] = [rowsOf({ shape }), colsOf({ shape })];
  return [rows === 1 ? 0 : 1, cols === 1 ? 0 : rows];
}

/** The entries of a scalar, a column or a row, repeated to fill the shape. Read-only. */
export function spread(entries: Float64Array, from: Shape, to: Shape, budget: Budget): Float64Array {
  if (entries.length === sizeOf(to)) return entries;
  if (entries.length === 1) return budget.filled(sizeOf(to), entries[0]);
  const [[down, along], rows] = [broadcastStrides(from), rowsOf({ shape: to })];
  const result = budget.vector(sizeOf(to));
  for (let j = 0, at = 0; at < result.length; j++)
    for (let i = 0; i < rows; i++) result[at++] = entries[i * down + j * along];
  return result;
}

export function broadcastEntries(constant: Constant, shape: Shape, budget: Budget): Float64Array {
  return spread(entriesOf(constant, budget), constant.shape, shape, budget);
}

function mapPattern(
  matrix: SparseMatrix,
  budget: Budget,
  apply: (value: number, row: number, column: number) => number,
): SparseMatrix {
  const { columnStart, rowIndex } = matrix;
  const values = budget.vector(entryCount(matrix));
  for (let j = 0; j < matrix.cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) values[at] = apply(matrix.values[at], rowIndex[at], j);
  }
  return { ...matrix, values };
}

/** A sparse constant stays sparse under a function that keeps zero. */
export function mapEntries(constant: Constant, budget: Budget, apply: (value: number) => number): Matrix {
  const matrix = matrixOf(constant, budget);
  if (matrix.kind !== "dense" && apply(0) === 0) return mapPattern(asSparse(matrix, budget), budget, apply);
  const result = budget.dense(matrix.rows, matrix.cols);
  const [entries, out] = [entriesOf(constant, budget), result.values];
  for (let k = 0; k < out.length; k++) out[k] = apply(entries[k]);
  return result;
}

function mergePatterns(a: SparseMatrix, b: SparseMatrix, budget: Budget, combine: Combiner): SparseMatrix {
  const result = blankSparse(a.rows, a.cols, entryCount(a) + entryCount(b), budget);
  let [p, q, to] = [0, 0, 0];
  for (let j = 1; j <= a.cols; j++) {
    while (p < a.columnStart[j] || q < b.columnStart[j]) {
      const rowA = p < a.columnStart[j] ? a.rowIndex[p] : Infinity;
      const rowB = q < b.columnStart[j] ? b.rowIndex[q] : Infinity;
      result.rowIndex[to] = Math.min(rowA, rowB);
      result.values[to++] = combine(rowA <= rowB ? a.values[p++] : 0, rowB <= rowA ? b.values[q++] : 0);
    }
    result.columnStart[j] = to;
  }
  return { ...result, rowIndex: result.rowIndex.subarray(0, to), values: result.values.subarray(0, to) };
}

function combineWithLine(matrix: Constant, line: Constant, budget: Budget, combine: Combiner): Matrix {
  const [left, entries, [down, along]] = [
    matrixOf(matrix, budget),
    entriesOf(line, budget),
    broadcastStrides(line.shape),
  ];
  if (left.kind !== "dense" && entries.every((value) => combine(0, value) === 0)) {
    return mapPattern(asSparse(left, budget), budget, (value, i, j) => combine(value, entries[i * down + j * along]));
  }
  const result = budget.dense(left.rows, left.cols);
  const [first, out] = [entriesOf(matrix, budget), result.values];
  for (let j = 0, at = 0; j < left.cols; j++) {
    for (let i = 0; i < left.rows; i++, at++) out[at] = combine(first[at], entries[i * down + j * along]);
  }
  return result;
}

/**
 * Combines constants of one shape, or one with a scalar, column or row that broadcasts. The result is sparse where zeros are sure to stay zero.
 */
export function combineEntries(a: Constant, b: Constant, budget: Budget, combine: Combiner): Matrix {
  if (isScalar(b)) {
    const second = numberOf(b);
    return mapEntries(a, budget, (value) => combine(value, second));
  }
  if (!sameShape(a, b)) {
    if (!isVector(a)) return combineWithLine(a, b, budget, combine);
    return combineEntries(b, a, budget, (second, first) => combine(first, second));
  }
  const [left, right] = [matrixOf(a, budget), matrixOf(b, budget)];
  if (left.kind !== "dense" && right.kind !== "dense" && combine(0, 0) === 0) {
    return mergePatterns(asSparse(left, budget), asSparse(right, budget), budget, combine);
  }
  if (left.kind !== "dense" && right.kind === "dense" && right.values.every((value) => combine(0, value) === 0)) {
    return mapPattern(asSparse(left, budget), budget, (value, i, j) => combine(value, entryAt(right, i, j)));
  }
  if (left.kind === "dense" && right.kind !== "dense") {
    return combineEntries(b, a, budget, (second, first) => combine(first, second));
  }
  const result = budget.dense(left.rows, left.cols);
  const [first, second, out] = [entriesOf(a, budget), entriesOf(b, budget), result.values];
  for (let k = 0; k < out.length; k++) out[k] = combine(first[k], second[k]);
  return result;
}
