import { dense, entryCount, forEachEntry, type KroneckerMap, type LinearMap, type Matrix } from "../matrix";
import { SparseBuilder, toSparse } from "../sparse-matrix";
import { product } from "./product";
import { asDense, asSparse, pickColumns, reshape, transpose } from "./rearrange";
import type { Workspace } from "./workspace";

/** vec(X) ↦ vec(left · X · right), as the simplest kind of map that it is. */
export function sandwich(left: Matrix, right: Matrix, workspace: Workspace): LinearMap {
  const [rows, cols] = [left.rows * right.cols, left.cols * right.rows];
  if (right.kind === "identity" && right.rows === 1) return left;
  if (left.kind === "identity" && left.rows === 1) return transpose(right, workspace);
  if (left.kind === "identity" && right.kind === "identity") return { kind: "identity", rows, cols };
  return { kind: "kronecker", rows, cols, left, right };
}

/** The transposed map, vec(Y) ↦ vec(left' · Y · right'). */
export function adjoint({ rows, cols, left, right }: KroneckerMap, workspace: Workspace): KroneckerMap {
  return {
    kind: "kronecker",
    rows: cols,
    cols: rows,
    left: transpose(left, workspace),
    right: transpose(right, workspace),
  };
}

/** Writes a Kronecker map out entry by entry. */
export function expand(map: LinearMap, workspace: Workspace): Matrix {
  if (map.kind !== "kronecker") return map;
  workspace.reserveSparse(entryCount(map), map.cols);
  return toSparse(map);
}

/** Each column of the matrix is folded into an X and multiplied from both sides. The result is dense. */
function applyToColumns({ left, right, rows }: KroneckerMap, matrix: Matrix, workspace: Workspace): Matrix {
  const result = workspace.dense(rows, matrix.cols);
  for (let j = 0; j < matrix.cols; j++) {
    const folded = reshape(pickColumns(matrix, [j], workspace), left.cols, right.rows, workspace);
    const image = product(product(left, folded, workspace), right, workspace);
    result.values.set(asDense(image, workspace).values, j * rows);
  }
  return result;
}

/** Entry (k, l) of an X contributes column k of left times row l of right. The result is sparse. */
function applyToEntries(map: KroneckerMap, matrix: Matrix, workspace: Workspace): Matrix {
  const left = asSparse(map.left, workspace);
  const right = asSparse(transpose(map.right, workspace), workspace);
  const lengthOf = (starts: Int32Array, column: number): number => starts[column + 1] - starts[column];
  let entries = 0;
  forEachEntry(matrix, (at) => {
    entries += lengthOf(left.columnStart, at % left.cols) * lengthOf(right.columnStart, Math.floor(at / left.cols));
  });
  workspace.reserveSparse(entries, matrix.cols);
  const builder = new SparseBuilder(entries);
  forEachEntry(matrix, (at, j, value) => {
    const [k, l] = [at % left.cols, Math.floor(at / left.cols)];
    for (let q = right.columnStart[l]; q < right.columnStart[l + 1]; q++) {
      for (let p = left.columnStart[k]; p < left.columnStart[k + 1]; p++) {
        builder.add(left.rowIndex[p] + right.rowIndex[q] * left.rows, j, value * left.values[p] * right.values[q]);
      }
    }
  });
  return builder.build(map.rows, matrix.cols);
}

function kroneckerTimes(map: KroneckerMap, matrix: Matrix, workspace: Workspace): Matrix {
  const sparseEntries = (entryCount(matrix) * entryCount(map)) / Math.max(1, map.cols);
  return sparseEntries >= map.rows * matrix.cols
    ? applyToColumns(map, matrix, workspace)
    : applyToEntries(map, matrix, workspace);
}

/** The map x ↦ outer(inner(x)). A Kronecker map is never written out on the way. */
export function compose(outer: LinearMap, inner: LinearMap, workspace: Workspace): LinearMap {
  if (outer.kind === "identity") return inner;
  if (inner.kind === "identity") return outer;
  if (outer.kind === "kronecker") {
    if (inner.kind !== "kronecker" || outer.left.cols !== inner.left.rows) {
      return kroneckerTimes(outer, expand(inner, workspace), workspace);
    }
    return sandwich(
      product(outer.left, inner.left, workspace),
      product(inner.right, outer.right, workspace),
      workspace,
    );
  }
  if (inner.kind !== "kronecker") return product(outer, inner, workspace);

  if (outer.kind === "dense" && outer.rows === 1 && inner.right.kind === "identity" && inner.left.kind === "dense") {
    // <Y, AX> = <(Y'A)', X>, which spares transposing the data A.
    const weights = transpose(dense(inner.left.rows, inner.right.cols, outer.values), workspace);
    return reshape(transpose(product(weights, inner.left, workspace), workspace), 1, inner.cols, workspace);
  }
  return transpose(kroneckerTimes(adjoint(inner, workspace), transpose(outer, workspace), workspace), workspace);
}
