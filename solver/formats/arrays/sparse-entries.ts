import { forEachEntry, type SparseMatrix } from "../../model/matrix";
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
    if (![rows, cols].every((side) => Number.isInteger(side) && side >= 0))
      throw damaged("a sparse matrix has no proper shape");
    checkSize(rows, cols, count);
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
    const matrix = this.builder.build(this.rows, this.cols);
    forEachEntry(matrix, (row, column, value) => {
      if (!Number.isFinite(value)) throw notFinite(row, column, value);
    });
    return matrix;
  }
}

/** Visits each stored position of a compressed row or column layout, with the row or column that it belongs to. */
export function forEachCompressed(
  starts: ArrayLike<number>,
  slices: number,
  stored: number,
  visit: (slice: number, at: number) => void,
): void {
  if (starts.length !== slices + 1 || starts[0] !== 0) throw damaged("a sparse matrix's index does not fit its shape");
  for (let slice = 0; slice < slices; slice++) {
    const end = starts[slice + 1];
    if (!Number.isInteger(end) || end < starts[slice] || end > stored)
      throw damaged("a sparse matrix's index is out of order");
    for (let at = starts[slice]; at < end; at++) visit(slice, at);
  }
}
