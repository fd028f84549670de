import { LIMITS } from "../../model/limits";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { Fault } from "../program/findings";
import { formatCount } from "../wording";

const FIELDS = 3;

/** The entries of a matrix as a file lists them. Readers differ on a repeated one, so it is an error. */
export class Coordinates {
  private readonly builder = new SparseBuilder();
  /** The row, column and line of each. */
  private places = new Int32Array(16 * FIELDS);
  private used = 0;

  add(row: number, column: number, value: number, line: number): void {
    if (this.used === this.places.length) this.grow(line);
    this.places[this.used++] = row;
    this.places[this.used++] = column;
    this.places[this.used++] = line;
    this.builder.add(row, column, value);
  }

  /** @throws Fault */
  build(rows: number, cols: number): SparseMatrix {
    const matrix = this.builder.build(rows, cols);
    if (FIELDS * matrix.columnStart[cols] < this.used) this.refuseRepeat(matrix);
    return matrix;
  }

  private grow(line: number): void {
    const { places } = this;
    if (places.length >= FIELDS * LIMITS.matrixEntries) {
      const message = `The file has more than the limit of ${formatCount(LIMITS.matrixEntries)} coefficients.`;
      throw faultOnLine("file-too-large", message, line);
    }
    (this.places = new Int32Array(Math.min(2 * places.length, FIELDS * LIMITS.matrixEntries))).set(places);
  }

  private refuseRepeat({ columnStart, rowIndex }: SparseMatrix): void {
    const firstLine = new Int32Array(rowIndex.length);
    for (let at = 0; at < this.used; at += FIELDS) {
      const [row, column, line] = this.places.subarray(at, at + FIELDS);
      let low = columnStart[column];
      for (let high = columnStart[column + 1]; high - low > 1;) {
        const middle = (low + high) >>> 1;
        if (rowIndex[middle] <= row) low = middle;
        else high = middle;
      }
      if (rowIndex[low] !== row) continue;
      if (firstLine[low] > 0) {
        const message = `Line ${firstLine[low]} already gives this entry, or its mirror image in a symmetric matrix. Readers differ on which counts, so give one.`;
        throw faultOnLine("duplicate-entry", message, line);
      }
      firstLine[low] = line;
    }
  }
}

function faultOnLine(code: string, message: string, line: number): Fault {
  return new Fault(code, message, { line, column: 1, endLine: line, endColumn: 2 });
}
