import { groupByColumn, listEntries, listProducts, mergeRepeats, transposeColumns } from "../linalg/generated/passes";
import { entryCount, forEachEntry, type LinearMap, type Matrix, type SparseMatrix } from "./matrix";

/** Fewer entries than this are not worth a call to a pass. */
const FEW_ENTRIES = 200;
const NO_INDICES = new Int32Array(0);
const NO_VALUES = new Float64Array(0);

/** The column starts, row indices and values, as passes take a matrix of any kind. What the kind lacks is empty. */
export function storageOf(matrix: Matrix): [Int32Array, Int32Array, Float64Array] {
  if (matrix.kind === "sparse") return [matrix.columnStart, matrix.rowIndex, matrix.values];
  return [NO_INDICES, NO_INDICES, matrix.kind === "dense" ? matrix.values : NO_VALUES];
}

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
    if (this.count === this.entries.length) this.grow(2 * this.count);
    this.rowOf[this.count] = row;
    this.columnOf[this.count] = column;
    this.entries[this.count++] = value;
  }

  /** Adds scale · map with its top left corner at (row, column), or the transpose of all that. */
  addBlock(row: number, column: number, map: LinearMap, scale = 1, isTransposed = false): void {
    const most = entryCount(map);
    if (most < FEW_ENTRIES) {
      return forEachEntry(map, (i, j, value) =>
        isTransposed ? this.add(column + j, row + i, scale * value) : this.add(row + i, column + j, scale * value),
      );
    }
    const [rows, columns, values] = this.room(most);
    const out = [row, column, scale, isTransposed ? columns : rows, isTransposed ? rows : columns, values] as const;
    this.count +=
      map.kind === "kronecker"
        ? listProducts(
            ...SparseBuilder.list(map.left),
            map.left.rows,
            map.left.cols,
            ...SparseBuilder.list(map.right),
            ...out,
          )
        : listEntries(map.rows, map.cols, ...storageOf(map), ...out);
  }

  /** Adds a zero at each of these places. */
  addZeros(rows: Int32Array, columns: Int32Array): void {
    const [rowOf, columnOf] = this.room(rows.length);
    rowOf.set(rows);
    columnOf.set(columns);
    this.count += rows.length;
  }

  build(rows: number, cols: number): SparseMatrix {
    let matrix = blank(rows, cols, this.count);
    const isOrdered = groupByColumn(...this.listed(0, this.count), ...storageOf(matrix));
    // Transposing is a stable counting sort, so doing it twice orders each column.
    if (!isOrdered) matrix = transposeSparse(transposeSparse(matrix));
    const kept = mergeRepeats(...storageOf(matrix));
    return { ...matrix, rowIndex: matrix.rowIndex.subarray(0, kept), values: matrix.values.subarray(0, kept) };
  }

  private static list(matrix: Matrix): [Int32Array, Int32Array, Float64Array] {
    const builder = new SparseBuilder(entryCount(matrix));
    builder.addBlock(0, 0, matrix);
    return builder.listed(0, builder.count);
  }

  /** For so many more entries. */
  private room(count: number): [Int32Array, Int32Array, Float64Array] {
    const end = this.count + count;
    if (end > this.entries.length) this.grow(Math.max(end, 2 * this.count));
    return this.listed(this.count, end);
  }

  private listed(first: number, end: number): [Int32Array, Int32Array, Float64Array] {
    return [this.rowOf.subarray(first, end), this.columnOf.subarray(first, end), this.entries.subarray(first, end)];
  }

  private grow(capacity: number): void {
    const { rowOf, columnOf, entries } = this;
    (this.rowOf = new Int32Array(capacity)).set(rowOf);
    (this.columnOf = new Int32Array(capacity)).set(columnOf);
    (this.entries = new Float64Array(capacity)).set(entries);
  }
}

function blank(rows: number, cols: number, count: number): SparseMatrix {
  const columnStart = new Int32Array(cols + 1);
  return { kind: "sparse", rows, cols, columnStart, rowIndex: new Int32Array(count), values: new Float64Array(count) };
}

export function transposeSparse({ rows, cols, columnStart, rowIndex, values }: SparseMatrix): SparseMatrix {
  const count = columnStart[cols];
  const result = blank(cols, rows, count);
  transposeColumns(columnStart.subarray(0, cols + 1), rowIndex.subarray(0, count), values, ...storageOf(result));
  return result;
}

/** Returns a sparse map itself, so treat the result as read-only. */
export function toSparse(map: LinearMap): SparseMatrix {
  if (map.kind === "sparse") return map;
  const builder = new SparseBuilder(entryCount(map));
  builder.addBlock(0, 0, map);
  return builder.build(map.rows, map.cols);
}
