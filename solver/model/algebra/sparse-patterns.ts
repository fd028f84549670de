import { countFrom } from "../../linalg/generated/passes";
import type { SparseMatrix } from "../matrix";
import type { Workspace } from "./workspace";

/** For the caller to fill in. */
export function blankSparse(rows: number, cols: number, entries: number, workspace: Workspace): SparseMatrix {
  workspace.reserveSparse(entries, cols);
  const [columnStart, rowIndex] = [new Int32Array(cols + 1), new Int32Array(entries)];
  return { kind: "sparse", rows, cols, columnStart, rowIndex, values: new Float64Array(entries) };
}

/** Column j holds only `values[j]`, or 1, in row `rowOf(j)`: a diagonal, a permutation or an embedding. */
export function onePerColumn(
  [rows, cols]: readonly [number, number],
  rowOf: (column: number) => number,
  values: Float64Array | undefined,
  workspace: Workspace,
): SparseMatrix {
  const result = blankSparse(rows, cols, cols, workspace);
  for (let j = 0; j < cols; j++) {
    result.columnStart[j + 1] = j + 1;
    result.rowIndex[j] = rowOf(j);
    result.values[j] = values ? values[j] : 1;
  }
  return result;
}

export function diagonalMatrix(values: Float64Array, workspace: Workspace): SparseMatrix {
  const result = blankSparse(values.length, values.length, values.length, workspace);
  countFrom(0, result.columnStart);
  countFrom(0, result.rowIndex);
  result.values.set(values);
  return result;
}

/** (Dx)_i = x_{i+1} − x_i, for x of this length. */
export function differenceMatrix(length: number, workspace: Workspace): SparseMatrix {
  const rows = Math.max(0, length - 1);
  const result = blankSparse(rows, length, 2 * rows, workspace);
  for (let i = 0; i < rows; i++) {
    result.rowIndex[2 * i] = result.rowIndex[2 * i + 1] = i;
    result.values[2 * i] = -1;
    result.values[2 * i + 1] = 1;
    result.columnStart[i + 1] = 2 * i + 1;
  }
  result.columnStart[length] = 2 * rows;
  return result;
}

/** c if the matrix is c times the identity. */
export function identityMultiple({ rows, cols, columnStart, rowIndex, values }: SparseMatrix): number | undefined {
  if (rows !== cols || columnStart[cols] !== cols) return undefined;
  for (let j = 0; j < cols; j++) {
    if (columnStart[j] !== j || rowIndex[j] !== j || values[j] !== values[0]) return undefined;
  }
  return values[0];
}

/** The rows that hold entries, rising, and the matrix of those rows alone. The cost is that of the entries. */
export function dropEmptyRows(matrix: SparseMatrix): { kept: Int32Array; matrix: SparseMatrix } {
  const used = matrix.rowIndex.subarray(0, matrix.columnStart[matrix.cols]);
  const kept = used.toSorted().filter((row, at, sorted) => at === 0 || row !== sorted[at - 1]);
  const rowIndex = used.map((row) => {
    let [low, high] = [0, kept.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (kept[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  });
  return { kept, matrix: { ...matrix, rows: kept.length, rowIndex } };
}
