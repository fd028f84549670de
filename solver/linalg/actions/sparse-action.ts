import { entryCount, type SparseMatrix } from "../../model/matrix";
import { address, type Arena } from "../heap";
import { isWorthSplitting, splitRange } from "../parallel/threads";
import { kernels } from "../runtime";
import type { MatrixAction } from "./action";

/** An entry that is reached through an index takes about as long as this many dense ones. */
const WORK_PER_ENTRY = 3;

export class SparseAction implements MatrixAction {
  private readonly rows: number;
  private readonly cols: number;
  private readonly starts: number;
  private readonly indices: number;
  private readonly values: number;
  private readonly work: number;

  constructor(matrix: SparseMatrix, arena: Arena) {
    this.rows = matrix.rows;
    this.cols = matrix.cols;
    this.starts = address(arena.adoptIndices(matrix.columnStart));
    this.indices = address(arena.adoptIndices(matrix.rowIndex));
    this.values = address(arena.adopt(matrix.values));
    this.work = WORK_PER_ENTRY * entryCount(matrix);
  }

  add(scale: number, x: number, out: number): void {
    kernels().sparseAdd(this.cols, this.starts, this.indices, this.values, scale, x, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    if (!isWorthSplitting(this.work)) return this.addDots(0, this.cols, scale, y, out);
    splitRange(this.cols, this.work, (first, count) => this.addDots(first, count, scale, y, out), 4);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    kernels().sparseAddWithAbs(this.cols, this.starts, this.indices, this.values, scale, x, out, sizes);
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    kernels().sparseAddTransposeWithAbs(this.cols, this.starts, this.indices, this.values, scale, y, out, sizes);
  }

  addFromLeft(transpose: boolean, width: number, scale: number, x: number, out: number): void {
    for (let j = 0; j < width; j++) {
      if (transpose) this.addTranspose(scale, x + 8 * j * this.rows, out + 8 * j * this.cols);
      else this.add(scale, x + 8 * j * this.cols, out + 8 * j * this.rows);
    }
  }

  addFromRight(transpose: boolean, height: number, scale: number, x: number, out: number): void {
    kernels().addTimesSparse(this.cols, this.starts, this.indices, this.values, transpose, height, scale, x, out);
  }

  private addDots(first: number, count: number, scale: number, y: number, out: number): void {
    kernels().sparseAddTranspose(count, this.starts + 4 * first, this.indices, this.values, scale, y, out + 8 * first);
  }
}
