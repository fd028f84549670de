import { appendRows, countFrom, countPairs, findPlaces, listPairs } from "../linalg/generated/passes";
import { entryCount, forEachEntry, type SparseMatrix, totalEntryCount } from "../model/matrix";
import { SparseBuilder, storageOf } from "../model/sparse-matrix";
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
  const longest = keepsRows ? -1 : LONGEST_FOLDED_ROW;
  const counts = new Int32Array(2);
  countPairs(rows.columnStart, longest, counts);
  const [pairs, longRows] = [counts[0], new Int32Array(counts[1])];
  const folded = { places: new Int32Array(pairs), rows: new Int32Array(pairs), products: new Float64Array(pairs) };
  const columns = new Int32Array(pairs);
  listPairs(...storageOf(rows), longest, folded.places, columns, folded.rows, folded.products, longRows);

  const builder = new SparseBuilder(size + pairs + totalEntryCount(forms));
  for (const { offset, scale, map } of forms)
    forEachEntry(map, (i, j, value) => i <= j && builder.add(offset + i, offset + j, scale * value));
  builder.addZeros(folded.places, columns);
  const unknowns = new Int32Array(size);
  countFrom(0, unknowns);
  builder.addZeros(unknowns, unknowns);
  const corner = builder.build(size, size);
  findPlaces(corner.columnStart, corner.rowIndex, folded.places, columns);
  return { upper: longRows.length > 0 ? withRows(corner, rows, longRows) : corner, longRows, folded };
}

function withRows(corner: SparseMatrix, rows: SparseMatrix, chosen: Int32Array): SparseMatrix {
  const order = corner.cols + chosen.length;
  const most = entryCount(corner) + entryCount(rows) + chosen.length;
  const [columnStart, rowIndex, values] = [new Int32Array(order + 1), new Int32Array(most), new Float64Array(most)];
  columnStart.set(corner.columnStart);
  rowIndex.set(corner.rowIndex);
  values.set(corner.values);
  appendRows(...storageOf(rows), chosen, corner.cols, columnStart, rowIndex, values);
  const end = columnStart[order];
  return {
    kind: "sparse",
    rows: order,
    cols: order,
    columnStart,
    rowIndex: rowIndex.subarray(0, end),
    values: values.subarray(0, end),
  };
}
