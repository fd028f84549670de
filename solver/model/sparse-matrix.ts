import { entryCount, forEachEntry, type LinearMap, type SparseMatrix } from "./matrix";

/** Collects entries in any order and builds a sparse matrix in linear time. Repeated entries add up. */
export class SparseBuilder {
  private rowOf: Int32Array;
  private columnOf: Int32Array;
  private entries: Float64Array;
  private count = 0;

  constructor(expectedEntries = 16) {
    const capacity = Math.max(1, expectedEntries);
    this.rowOf = new Int32Array(capacity);
    this.columnOf = new Int32Array(capacity);
    this.entries = new Float64Array(capacity);
  }

  add(row: number, column: number, value: number): void {
    if (this.count === this.entries.length) this.grow();
    this.rowOf[this.count] = row;
    this.columnOf[this.count] = column;
    this.entries[this.count++] = value;
  }

  /** Adds scale · map with its top left corner at (row, column). */
  addBlock(row: number, column: number, map: LinearMap, scale = 1): void {
    forEachEntry(map, (i, j, value) => this.add(row + i, column + j, scale * value));
  }

  build(rows: number, cols: number): SparseMatrix {
    const byColumn = this.groupByColumn(rows, cols);
    // Transposing is a stable counting sort, so doing it twice orders each column.
    return mergeRepeats(hasOrderedColumns(byColumn) ? byColumn : transposeSparse(transposeSparse(byColumn)));
  }

  private groupByColumn(rows: number, cols: number): SparseMatrix {
    const result = emptyWithCounts(rows, cols, this.columnOf, this.count);
    const next = result.columnStart.slice();
    for (let k = 0; k < this.count; k++) {
      const at = next[this.columnOf[k]]++;
      result.rowIndex[at] = this.rowOf[k];
      result.values[at] = this.entries[k];
    }
    return result;
  }

  private grow(): void {
    const { rowOf, columnOf, entries } = this;
    (this.rowOf = new Int32Array(2 * this.count)).set(rowOf);
    (this.columnOf = new Int32Array(2 * this.count)).set(columnOf);
    (this.entries = new Float64Array(2 * this.count)).set(entries);
  }
}

function emptyWithCounts(rows: number, cols: number, columnOf: Int32Array, count: number): SparseMatrix {
  const columnStart = new Int32Array(cols + 1);
  for (let k = 0; k < count; k++) columnStart[columnOf[k] + 1]++;
  for (let j = 0; j < cols; j++) columnStart[j + 1] += columnStart[j];
  return { kind: "sparse", rows, cols, columnStart, rowIndex: new Int32Array(count), values: new Float64Array(count) };
}

function hasOrderedColumns({ cols, columnStart, rowIndex }: SparseMatrix): boolean {
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j] + 1; at < columnStart[j + 1]; at++) if (rowIndex[at] < rowIndex[at - 1]) return false;
  }
  return true;
}

function mergeRepeats(matrix: SparseMatrix): SparseMatrix {
  const { columnStart, rowIndex, values } = matrix;
  let kept = 0;
  for (let j = 0, at = 0; j < matrix.cols; j++) {
    const first = kept;
    for (; at < columnStart[j + 1]; at++) {
      if (kept > first && rowIndex[kept - 1] === rowIndex[at]) {
        values[kept - 1] += values[at];
      } else {
        rowIndex[kept] = rowIndex[at];
        values[kept++] = values[at];
      }
    }
    columnStart[j + 1] = kept;
  }
  return { ...matrix, rowIndex: rowIndex.subarray(0, kept), values: values.subarray(0, kept) };
}

export function transposeSparse(matrix: SparseMatrix): SparseMatrix {
  const { columnStart, rowIndex, values } = matrix;
  const result = emptyWithCounts(matrix.cols, matrix.rows, rowIndex, columnStart[matrix.cols]);
  const next = result.columnStart.slice();
  for (let j = 0; j < matrix.cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const to = next[rowIndex[at]]++;
      result.rowIndex[to] = j;
      result.values[to] = values[at];
    }
  }
  return result;
}

/** Returns a sparse map itself, so treat the result as read-only. */
export function toSparse(map: LinearMap): SparseMatrix {
  if (map.kind === "sparse") return map;
  const builder = new SparseBuilder(entryCount(map));
  builder.addBlock(0, 0, map);
  return builder.build(map.rows, map.cols);
}
