import type { DenseMatrix, Matrix } from "../matrix";

/** Where the algebra gets its memory and its fast dense kernels. Any method may throw to refuse a size. */
export interface Workspace {
  /** A matrix of zeros. */
  dense(rows: number, cols: number): DenseMatrix;
  /** `dense` for a matrix that is written out late, perhaps after reading, when only a lack of memory can refuse it. */
  lateDense(rows: number, cols: number): DenseMatrix;
  /** Announces a sparse matrix that is about to be built. */
  reserveSparse(entries: number, cols: number): void;
  /** Announces multiply-adds that are about to be done in a plain loop. */
  spend(operations: number): void;
  multiplyDense(a: DenseMatrix, b: DenseMatrix): DenseMatrix;
  /** Fills `out` with the consecutive rows of `matrix` from `top` down. */
  copyRows(matrix: DenseMatrix, top: number, out: DenseMatrix): void;
  /** out = diag(factors) · matrix in a kernel, or false if the matrices are not where a kernel can reach them. */
  scaleRows(factors: Float64Array, matrix: DenseMatrix, out: DenseMatrix): boolean;
  /** Kept so that taking each row of one sparse matrix in turn transposes it only once. */
  readonly transposes: WeakMap<Matrix, Matrix>;
}
