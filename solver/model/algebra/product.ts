import {
  type DenseMatrix,
  entryCount,
  forEachEntry,
  type Matrix,
  rowScaled,
  type SparseMatrix,
  unscaled,
} from "../matrix";
import { SparseBuilder } from "../sparse-matrix";
import { asSparse } from "./rearrange";
import type { Workspace } from "./workspace";

/** Below this many multiply-adds, a plain loop is done before a kernel has been handed its arrays. */
const SMALL_PRODUCT = 4096;
/** A product with a sparse factor is stored densely when at least this share of it can be nonzero. */
const DENSE_SHARE = 0.5;
/** A smaller or narrower matrix is copied when its rows are scaled, since that costs less than keeping the factors apart. */
const LEAST_UNCOPIED = { entries: 1 << 14, cols: 16 };

/** diag(factors) · matrix. A large one shares the matrix's entries. */
export function scaleRows(factors: Float64Array, matrix: DenseMatrix, workspace: Workspace): DenseMatrix {
  const { rows, cols } = matrix;
  const { factors: earlier, map } = unscaled(matrix);
  const joined = earlier ? timesEntries(factors, earlier, workspace) : factors;
  const writeInto = (result: DenseMatrix): DenseMatrix => {
    if (workspace.scaleRows(joined, map, result)) return result;
    const [from, out] = [map.values, result.values];
    for (let j = 0, at = 0; j < cols; j++) for (let i = 0; i < rows; i++, at++) out[at] += joined[i] * from[at];
    return result;
  };
  if (rows * cols >= LEAST_UNCOPIED.entries && cols >= LEAST_UNCOPIED.cols)
    return rowScaled(joined, map, () => writeInto(workspace.lateDense(rows, cols)).values);
  workspace.spend(2 * rows * cols);
  return writeInto(workspace.dense(rows, cols));
}

function timesEntries(a: Float64Array, b: Float64Array, workspace: Workspace): Float64Array {
  const { values } = workspace.dense(a.length, 1);
  for (let i = 0; i < values.length; i++) values[i] = a[i] * b[i];
  return values;
}

function denseTimesAny(a: DenseMatrix, b: Matrix, workspace: Workspace): DenseMatrix {
  const { rows, values } = a;
  workspace.spend(rows * entryCount(b));
  const result = workspace.dense(rows, b.cols);
  const out = result.values;
  forEachEntry(b, (k, j, factor) => {
    for (let i = 0; i < rows; i++) out[i + j * rows] += factor * values[i + k * rows];
  });
  return result;
}

function isFullDiagonal({ rows, cols, columnStart, rowIndex }: SparseMatrix): boolean {
  if (rows !== cols || columnStart[cols] !== cols) return false;
  for (let j = 0; j < cols; j++) if (columnStart[j] !== j || rowIndex[j] !== j) return false;
  return true;
}

function sparseTimesDense(a: SparseMatrix, b: DenseMatrix, workspace: Workspace): DenseMatrix {
  const { rows, cols, columnStart, rowIndex, values } = a;
  if (isFullDiagonal(a)) return scaleRows(values.subarray(0, rows), b, workspace);
  workspace.spend((entryCount(a) + cols) * b.cols);
  const result = workspace.dense(rows, b.cols);
  const out = result.values;
  for (let j = 0; j < b.cols; j++) {
    for (let k = 0; k < cols; k++) {
      const factor = b.values[k + j * cols];
      for (let at = columnStart[k]; at < columnStart[k + 1]; at++) out[rowIndex[at] + j * rows] += factor * values[at];
    }
  }
  return result;
}

/** Gustavson's method: each column of the product is gathered in one dense column. */
function sparseTimesSparse(a: SparseMatrix, b: SparseMatrix, workspace: Workspace): SparseMatrix {
  const { columnStart, rowIndex, values } = a;
  let operations = 0;
  forEachEntry(b, (k) => (operations += columnStart[k + 1] - columnStart[k]));
  workspace.spend(2 * operations + a.rows);
  const seenIn = new Int32Array(a.rows).fill(-1);
  let entries = 0;
  forEachEntry(b, (k, j) => {
    for (let at = columnStart[k]; at < columnStart[k + 1]; at++) {
      if (seenIn[rowIndex[at]] !== j) entries++;
      seenIn[rowIndex[at]] = j;
    }
  });
  workspace.reserveSparse(entries, b.cols);
  const builder = new SparseBuilder(entries);
  const sums = new Float64Array(a.rows);
  const touched: number[] = [];
  seenIn.fill(-1);
  for (let j = 0; j < b.cols; j++) {
    for (let from = b.columnStart[j]; from < b.columnStart[j + 1]; from++) {
      const [k, factor] = [b.rowIndex[from], b.values[from]];
      for (let at = columnStart[k]; factor !== 0 && at < columnStart[k + 1]; at++) {
        if (seenIn[rowIndex[at]] !== j) touched.push(rowIndex[at]);
        seenIn[rowIndex[at]] = j;
        sums[rowIndex[at]] += factor * values[at];
      }
    }
    for (const i of touched) {
      if (sums[i] !== 0) builder.add(i, j, sums[i]);
      sums[i] = 0;
    }
    touched.length = 0;
  }
  return builder.build(a.rows, b.cols);
}

/** a · b. An identity factor gives the other one itself, and sparse factors give a sparse product. */
export function product(a: Matrix, b: Matrix, workspace: Workspace): Matrix {
  if (a.kind === "identity") return b;
  if (b.kind === "identity") return a;
  if (a.kind === "dense" && b.kind === "dense") {
    if (a.scaling) return scaleRows(a.scaling.factors, product(a.scaling.map, b, workspace) as DenseMatrix, workspace);
    if (b.scaling && a.rows === 1)
      return product({ ...a, values: timesEntries(a.values, b.scaling.factors, workspace) }, b.scaling.map, workspace);
    return a.rows * a.cols * b.cols < SMALL_PRODUCT ? denseTimesAny(a, b, workspace) : workspace.multiplyDense(a, b);
  }
  if (a.kind === "dense" && (a.rows === 1 || entryCount(b) >= DENSE_SHARE * b.cols))
    return denseTimesAny(a, b, workspace);
  if (a.kind === "sparse" && b.kind === "dense" && (b.cols === 1 || entryCount(a) >= DENSE_SHARE * a.rows)) {
    return sparseTimesDense(a, b, workspace);
  }
  return sparseTimesSparse(asSparse(a, workspace), asSparse(b, workspace), workspace);
}
