import type { DenseMatrix } from "../../model/matrix";
import { address, type Arena } from "../heap";
import { isWorthSplitting, splitRange } from "../parallel/threads";
import { addMatrixVector, addProduct, addTransposeVector, columnMajor, transposed, type View } from "../product";
import { kernels } from "../runtime";
import { type MatrixAction, shifted } from "./action";

export class DenseAction implements MatrixAction {
  private readonly rows: number;
  private readonly cols: number;
  private readonly start: number;

  constructor(matrix: DenseMatrix, arena: Arena) {
    this.rows = matrix.rows;
    this.cols = matrix.cols;
    this.start = address(arena.adopt(matrix.values));
  }

  add(scale: number, x: number, out: number): void {
    addMatrixVector(this.rows, this.cols, this.start, scale, x, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    addTransposeVector(this.rows, this.cols, this.start, scale, y, out);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    const { rows, cols, start } = this;
    if (!isWorthSplitting(rows * cols)) return kernels().denseAddWithAbs(rows, cols, start, rows, scale, x, out, sizes);
    splitRange(rows, rows * cols, (first, count) => {
      const shift = 8 * first;
      kernels().denseAddWithAbs(count, cols, start + shift, rows, scale, x, shifted(out, shift), sizes + shift);
    });
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    const { rows, cols, start } = this;
    splitRange(cols, rows * cols, (first, count) => {
      const shift = 8 * first;
      kernels().denseAddTransposeWithAbs(
        rows,
        count,
        start + shift * rows,
        scale,
        y,
        shifted(out, shift),
        sizes + shift,
      );
    });
  }

  addFromLeft(transpose: boolean, width: number, scale: number, x: number, out: number): void {
    const rows = transpose ? this.cols : this.rows;
    const depth = transpose ? this.rows : this.cols;
    addProduct(
      { rows, cols: width, depth },
      scale,
      this.view(transpose),
      columnMajor(x, depth),
      columnMajor(out, rows),
    );
  }

  addFromRight(transpose: boolean, height: number, scale: number, x: number, out: number): void {
    const shape = { rows: height, cols: transpose ? this.rows : this.cols, depth: transpose ? this.cols : this.rows };
    addProduct(shape, scale, columnMajor(x, height), this.view(transpose), columnMajor(out, height));
  }

  private view(transpose: boolean): View {
    const view = columnMajor(this.start, this.rows);
    return transpose ? transposed(view) : view;
  }
}
