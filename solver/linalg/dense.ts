import { dense, type DenseMatrix } from "../model/matrix";
import type { Arena } from "./heap";
import { addProduct, columnMajor, transposed, type View } from "./product";
import { kernels } from "./runtime";
import { addressOf } from "./vector";

export function denseIn(arena: Arena, rows: number, cols: number): DenseMatrix {
  return dense(rows, cols, arena.vector(rows * cols));
}

/** out = diag(values) */
export function setDiagonalMatrix(values: Float64Array, { rows, values: out }: DenseMatrix): void {
  kernels().setDiagonalMatrix(rows, addressOf(values, rows), addressOf(out, rows * rows));
}

function viewOf({ rows, cols, values }: DenseMatrix, transpose = false): View {
  const view = columnMajor(addressOf(values, rows * cols), rows);
  return transpose ? transposed(view) : view;
}

export interface ProductOptions {
  transposeA?: boolean;
  transposeB?: boolean;
  /** 1 unless given. */
  scale?: number;
  /** 0 unless given, and then what `out` held does not matter. */
  keep?: number;
}

/** out = scale · A · B + keep · out */
export function multiply(a: DenseMatrix, b: DenseMatrix, out: DenseMatrix, options: ProductOptions = {}): void {
  const { transposeA, transposeB, scale = 1, keep = 0 } = options;
  const rows = transposeA ? a.cols : a.rows;
  const depth = transposeA ? a.rows : a.cols;
  const cols = transposeB ? b.rows : b.cols;
  if (depth !== (transposeB ? b.cols : b.rows) || rows !== out.rows || cols !== out.cols) {
    throw new Error("The sizes in a matrix product do not match.");
  }
  const result = viewOf(out);
  if (keep === 0) kernels().fillWith(rows * cols, 0, result.start);
  else if (keep !== 1) kernels().scaleInto(rows * cols, keep, result.start, result.start);
  addProduct({ rows, cols, depth }, scale, viewOf(a, transposeA), viewOf(b, transposeB), result);
}

function addSymmetricProduct(scale: number, factor: View, size: number, depth: number, out: DenseMatrix): void {
  if (out.rows !== size || out.cols !== size) throw new Error("The sizes in a Gram matrix do not match.");
  const result = viewOf(out);
  addProduct({ rows: size, cols: size, depth, lower: true }, scale, factor, transposed(factor), result);
  kernels().mirrorLower(size, result.start);
}

/** out += scale · A'A. Only the lower triangle of `out` is read; both are written. */
export function addGram(scale: number, a: DenseMatrix, out: DenseMatrix): void {
  addSymmetricProduct(scale, viewOf(a, true), a.cols, a.rows, out);
}

/** out += scale · AA'. Only the lower triangle of `out` is read; both are written. */
export function addOuterGram(scale: number, a: DenseMatrix, out: DenseMatrix): void {
  addSymmetricProduct(scale, viewOf(a), a.rows, a.cols, out);
}
