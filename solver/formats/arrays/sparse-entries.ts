import { firstNotFinite } from "../../linalg/bulk";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { checkSize, notFinite } from "../data-file";
import { damaged } from "../files/inflate";

/** Builds a sparse matrix from entries that a file gives, trusting none of them. Repeated entries add up. */
export class SparseEntries {
  private readonly builder: SparseBuilder;

  constructor(
    readonly rows: number,
    readonly cols: number,
    count: number,
  ) {
    checkSparseSize(rows, cols, count);
    this.builder = new SparseBuilder(count);
  }

  add(row: number, column: number, value: number): void {
    if (row !== row >>> 0 || column !== column >>> 0 || row >= this.rows || column >= this.cols) {
      throw damaged(
        `an entry at row ${row + 1}, column ${column + 1} is outside the ${this.rows} x ${this.cols} matrix`,
      );
    }
    this.builder.add(row, column, value);
  }

  build(): SparseMatrix {
    return checkedFinite(this.builder.build(this.rows, this.cols));
  }
}

export function checkSparseSize(rows: number, cols: number, count: number): void {
  if (![rows, cols].every((side) => Number.isInteger(side) && side >= 0))
    throw damaged("a sparse matrix has no proper shape");
  checkSize(rows, cols, count);
}

export function checkedFinite(matrix: SparseMatrix): SparseMatrix {
  const { columnStart, rowIndex, values } = matrix;
  const bad = firstNotFinite(values);
  if (bad >= 0)
    throw notFinite(
      rowIndex[bad],
      columnStart.findLastIndex((start) => start <= bad),
      values[bad],
    );
  return matrix;
}

/** Checks where the rows or columns of a compressed layout start, and gives the number of entries. */
export function checkSliceStarts(starts: ArrayLike<number>, slices: number, stored: number): number {
  if (starts.length !== slices + 1 || starts[0] !== 0) throw damaged("a sparse matrix's index does not fit its shape");
  for (let slice = 0; slice < slices; slice++) {
    const end = starts[slice + 1];
    if (!Number.isInteger(end) || end < starts[slice] || end > stored)
      throw damaged("a sparse matrix's index is out of order");
  }
  return starts[slices];
}
