import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { ReadContext } from "../data-file";
import { damaged } from "../files/inflate";
import { checkedFinite, checkSliceStarts, checkSparseSize } from "./sparse-entries";
import { ENTRIES_A_CHUNK, type StoredNumbers } from "./stored-numbers";

/** Compressed sparse rows or columns, as a file holds them. A slice is one row or one column. */
export interface CompressedSparse {
  rows: number;
  cols: number;
  order: "rows" | "columns";
  sliceStarts: ArrayLike<number>;
  indices: StoredNumbers;
  values: StoredNumbers;
}

/** Puts each entry straight into its final place, a chunk at a time. */
export function readCompressed(stored: CompressedSparse, context: ReadContext): SparseMatrix {
  const { rows, cols, order, sliceStarts, indices, values } = stored;
  const byRows = order === "rows";
  const count = checkSliceStarts(sliceStarts, byRows ? rows : cols, Math.min(indices.length, values.length));
  checkSparseSize(rows, cols, count);
  const matrix = context.allocateSparse(rows, cols, count);
  if (byRows) countColumns(stored, count, matrix.columnStart);
  else matrix.columnStart.set(sliceStarts);

  const next = matrix.columnStart.slice();
  for (let start = 0, slice = 0; start < count; start += ENTRIES_A_CHUNK) {
    const indexChunk = readIndices(stored, start, count);
    const valueChunk = values.read(start, indexChunk.length);
    for (let k = 0; k < indexChunk.length; k++) {
      while (start + k >= sliceStarts[slice + 1]) slice++;
      const at = next[byRows ? indexChunk[k] : slice]++;
      matrix.rowIndex[at] = byRows ? slice : indexChunk[k];
      matrix.values[at] = valueChunk[k];
    }
  }
  if (hasRisingRows(matrix)) return checkedFinite(matrix);
  // SciPy allows a slice's entries in any order, and more than once.
  const builder = new SparseBuilder(count);
  builder.addBlock(0, 0, matrix);
  return checkedFinite(builder.build(rows, cols));
}

function readIndices(
  { rows, cols, order, indices }: CompressedSparse,
  start: number,
  count: number,
): ArrayLike<number> {
  const chunk = indices.read(start, Math.min(ENTRIES_A_CHUNK, count - start));
  const side = order === "rows" ? cols : rows;
  for (let k = 0; k < chunk.length; k++) {
    if (chunk[k] !== chunk[k] >>> 0 || chunk[k] >= side)
      throw damaged(`an entry is outside the ${rows} x ${cols} matrix`);
  }
  return chunk;
}

function countColumns(stored: CompressedSparse, count: number, columnStart: Int32Array): void {
  for (let start = 0; start < count; start += ENTRIES_A_CHUNK) {
    const chunk = readIndices(stored, start, count);
    for (let k = 0; k < chunk.length; k++) columnStart[chunk[k] + 1]++;
  }
  for (let j = 0; j < stored.cols; j++) columnStart[j + 1] += columnStart[j];
}

function hasRisingRows({ cols, columnStart, rowIndex }: SparseMatrix): boolean {
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j] + 1; at < columnStart[j + 1]; at++) if (rowIndex[at] <= rowIndex[at - 1]) return false;
  }
  return true;
}
