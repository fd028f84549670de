import { forEachEntry, type SparseMatrix, totalEntryCount } from "../model/matrix";
import { SparseBuilder } from "../model/sparse-matrix";
import { type SystemMatrix, transposedRows } from "./system-matrix";

/** A row this short adds fewer entries to H than it would as a row and column of its own. */
const LONGEST_FOLDED_ROW = 3;

/** The matrix that the sparse back end factors, apart from what depends on the diagonal and the weights. */
export interface Assembly {
  /** The upper triangle, with the unknowns first and then the long rows. Each column ends with its diagonal entry. */
  upper: SparseMatrix;
  /** The index, among all rows, of each that has a column of its own. */
  longRows: Int32Array;
  /** Each short row adds its weight times a product of two of its entries to a place in `upper`. */
  folded: { places: Int32Array; rows: Int32Array; products: Float64Array };
}

export function assemble({ diagonal, forms, groups }: SystemMatrix, keepsRows: boolean): Assembly {
  const size = diagonal.length;
  const rows = transposedRows(groups, size);
  const isFolded = (row: number): boolean =>
    !keepsRows && rows.columnStart[row + 1] - rows.columnStart[row] <= LONGEST_FOLDED_ROW;
  const forEachPair = (visit: (row: number, a: number, b: number) => void): void => {
    for (let row = 0; row < rows.cols; row++) {
      if (!isFolded(row)) continue;
      for (let b = rows.columnStart[row]; b < rows.columnStart[row + 1]; b++)
        for (let a = rows.columnStart[row]; a <= b; a++) visit(row, a, b);
    }
  };

  const builder = new SparseBuilder(size + totalEntryCount(forms));
  for (const { offset, scale, map } of forms)
    forEachEntry(map, (i, j, value) => i <= j && builder.add(offset + i, offset + j, scale * value));
  let pairs = 0;
  forEachPair((_row, a, b) => {
    pairs++;
    if (a < b) builder.add(rows.rowIndex[a], rows.rowIndex[b], 0);
  });
  for (let j = 0; j < size; j++) builder.add(j, j, 0);
  const corner = builder.build(size, size);

  const folded = { places: new Int32Array(pairs), rows: new Int32Array(pairs), products: new Float64Array(pairs) };
  let k = 0;
  forEachPair((row, a, b) => {
    folded.places[k] = placeOf(corner, rows.rowIndex[a], rows.rowIndex[b]);
    folded.rows[k] = row;
    folded.products[k++] = rows.values[a] * rows.values[b];
  });
  const longRows = new Int32Array(rows.cols).map((_, row) => row).filter((row) => !isFolded(row));
  return { upper: withRows(corner, rows, longRows), longRows, folded };
}

function placeOf({ columnStart, rowIndex }: SparseMatrix, row: number, column: number): number {
  let [low, high] = [columnStart[column], columnStart[column + 1] - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowIndex[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

function withRows(corner: SparseMatrix, rows: SparseMatrix, chosen: Int32Array): SparseMatrix {
  const order = corner.cols + chosen.length;
  const columnStart = new Int32Array(order + 1);
  columnStart.set(corner.columnStart);
  for (let k = 0, j = corner.cols; k < chosen.length; k++, j++)
    columnStart[j + 1] = columnStart[j] + 1 + rows.columnStart[chosen[k] + 1] - rows.columnStart[chosen[k]];
  const [rowIndex, values] = [new Int32Array(columnStart[order]), new Float64Array(columnStart[order])];
  rowIndex.set(corner.rowIndex);
  values.set(corner.values);
  for (let k = 0, j = corner.cols; k < chosen.length; k++, j++) {
    let to = columnStart[j];
    for (let at = rows.columnStart[chosen[k]]; at < rows.columnStart[chosen[k] + 1]; at++, to++) {
      rowIndex[to] = rows.rowIndex[at];
      values[to] = rows.values[at];
    }
    rowIndex[to] = j;
  }
  return { kind: "sparse", rows: order, cols: order, columnStart, rowIndex, values };
}
