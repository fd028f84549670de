import { dense, type DenseMatrix, entryCount, forEachEntry, type Matrix, type SparseMatrix } from "../matrix";
import { SparseBuilder, toSparse, transposeSparse } from "../sparse-matrix";
import { blankSparse, onePerColumn } from "./sparse-patterns";
import type { Workspace } from "./workspace";

/** Positions that start at 0, in any order, and possibly repeated. */
export type Indices = ArrayLike<number>;

/** A dense transpose is copied in tiles of this many rows, which keeps the lines that it writes in the cache. */
const TILE = 32;
/** From this many consecutive entries on, one bulk copy beats a loop. */
const LONG_RUN = 32;
/** Up to this size, transposing again is cheaper than remembering. */
const SMALL_TRANSPOSE = 32;

export function isConsecutive(indices: Indices): boolean {
  for (let k = 1; k < indices.length; k++) if (indices[k] !== indices[0] + k) return false;
  return true;
}

export function asDense(matrix: Matrix, workspace: Workspace): DenseMatrix {
  if (matrix.kind === "dense") return matrix;
  const result = workspace.dense(matrix.rows, matrix.cols);
  forEachEntry(matrix, (i, j, value) => (result.values[i + j * matrix.rows] = value));
  return result;
}

export function asSparse(matrix: Matrix, workspace: Workspace): SparseMatrix {
  if (matrix.kind !== "sparse") workspace.reserveSparse(entryCount(matrix), matrix.cols);
  return toSparse(matrix);
}

function transposeDense({ rows, cols, values }: DenseMatrix, workspace: Workspace): DenseMatrix {
  const result = workspace.dense(cols, rows);
  const out = result.values;
  for (let first = 0; first < rows; first += TILE) {
    const end = Math.min(rows, first + TILE);
    for (let j = 0; j < cols; j++) for (let i = first; i < end; i++) out[j + i * cols] = values[i + j * rows];
  }
  return result;
}

export function transpose(matrix: Matrix, workspace: Workspace): Matrix {
  if (matrix.kind === "identity") return matrix;
  const { rows, cols } = matrix;
  if (matrix.kind === "dense" && (rows === 1 || cols === 1)) return dense(cols, rows, matrix.values);
  const isWorthKeeping = entryCount(matrix) + cols > SMALL_TRANSPOSE;
  let result = isWorthKeeping ? workspace.transposes.get(matrix) : undefined;
  if (!result) {
    if (matrix.kind === "sparse") workspace.reserveSparse(entryCount(matrix), rows);
    result = matrix.kind === "sparse" ? transposeSparse(matrix) : transposeDense(matrix, workspace);
    if (isWorthKeeping) workspace.transposes.set(matrix, result);
  }
  return result;
}

export function pickSparseColumns(matrix: SparseMatrix, columns: Indices, workspace: Workspace): SparseMatrix {
  const { columnStart, rowIndex, values } = matrix;
  let entries = 0;
  for (let k = 0; k < columns.length; k++) entries += columnStart[columns[k] + 1] - columnStart[columns[k]];
  const result = blankSparse(matrix.rows, columns.length, entries, workspace);
  for (let k = 0, to = 0; k < columns.length; k++) {
    for (let at = columnStart[columns[k]]; at < columnStart[columns[k] + 1]; at++) {
      result.rowIndex[to] = rowIndex[at];
      result.values[to++] = values[at];
    }
    result.columnStart[k + 1] = to;
  }
  return result;
}

/** Consecutive columns of a dense matrix are a view of it. */
export function pickColumns(matrix: Matrix, columns: Indices, workspace: Workspace): Matrix {
  const { rows } = matrix;
  const isRun = columns.length > 0 && isConsecutive(columns);
  if (isRun && columns.length === matrix.cols) return matrix;
  if (matrix.kind === "identity") return onePerColumn([rows, columns.length], (k) => columns[k], undefined, workspace);
  if (matrix.kind === "sparse") return pickSparseColumns(matrix, columns, workspace);
  const view = (first: number, count: number): Float64Array =>
    matrix.values.subarray(first * rows, (first + count) * rows);
  if (isRun) return dense(rows, columns.length, view(columns[0], columns.length));
  const result = workspace.dense(rows, columns.length);
  for (let k = 0; k < columns.length; k++) result.values.set(view(columns[k], 1), k * rows);
  return result;
}

/** Consecutive entries of a vector are a view of it. */
export function pickDenseRows(matrix: DenseMatrix, rows: Indices, workspace: Workspace): DenseMatrix {
  const [from, count] = [matrix.values, rows.length];
  const isRun = count >= LONG_RUN && isConsecutive(rows);
  if (isRun && matrix.cols === 1) return dense(count, 1, from.subarray(rows[0], rows[0] + count));
  const result = workspace.dense(count, matrix.cols);
  if (isRun) {
    workspace.copyRows(matrix, rows[0], result);
    return result;
  }
  const out = result.values;
  for (let j = 0, to = 0; j < matrix.cols; j++) {
    for (let k = 0; k < count; k++) out[to++] = from[rows[k] + j * matrix.rows];
  }
  return result;
}

/** Counts entries column by column, so the same values are read in a new shape. */
export function reshape(matrix: Matrix, rows: number, cols: number, workspace: Workspace): Matrix {
  if (matrix.rows === rows && matrix.cols === cols) return matrix;
  if (matrix.kind === "dense") return dense(rows, cols, matrix.values);
  workspace.reserveSparse(entryCount(matrix), cols);
  const builder = new SparseBuilder(entryCount(matrix));
  forEachEntry(matrix, (i, j, value) => {
    const position = i + j * matrix.rows;
    builder.add(position % rows, Math.floor(position / rows), value);
  });
  return builder.build(rows, cols);
}

export function entryAt(matrix: Matrix, row: number, column: number): number {
  if (matrix.kind === "identity") return row === column ? 1 : 0;
  if (matrix.kind === "dense") return matrix.values[row + column * matrix.rows];
  let [low, high] = [matrix.columnStart[column], matrix.columnStart[column + 1]];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (matrix.rowIndex[middle] === row) return matrix.values[middle];
    if (matrix.rowIndex[middle] < row) low = middle + 1;
    else high = middle;
  }
  return 0;
}
