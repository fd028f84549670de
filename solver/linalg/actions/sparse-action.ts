import type { SparseMatrix } from "../../model/matrix";
import { address, type Arena } from "../heap";
import { kernels } from "../runtime";
import type { MatrixAction } from "./action";

export class SparseAction implements MatrixAction {
  private readonly rows: number;
  private readonly cols: number;
  private readonly starts: number;
  private readonly indices: number;
  private readonly values: number;

  constructor(matrix: SparseMatrix, arena: Arena) {
    this.rows = matrix.rows;
    this.cols = matrix.cols;
    this.starts = address(arena.adoptIndices(matrix.columnStart));
    this.indices = address(arena.adoptIndices(matrix.rowIndex));
    this.values = address(arena.adopt(matrix.values));
  }

  add(scale: number, x: number, out: number): void {
    kernels().sparseAdd(this.cols, this.starts, this.indices, this.values, scale, x, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    kernels().sparseAddTranspose(this.cols, this.starts, this.indices, this.values, scale, y, out);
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
}
