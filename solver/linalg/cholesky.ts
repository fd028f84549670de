import { dense, type DenseMatrix } from "../model/matrix";
import { denseIn } from "./dense";
import { address, type Arena } from "./heap";
import { addProduct, columnMajor, from, transposed, type View } from "./product";
import { kernels } from "./runtime";
import { addressOf } from "./vector";

const PANEL_COLUMNS = 16;

/** Halves the columns until they are few, which leaves nearly all of the work to the matrix product. */
export function factorColumns(a: View, rows: number, cols: number): void {
  if (cols <= PANEL_COLUMNS) return kernels().choleskyPanel(rows, cols, a.start, a.across);
  const half = PANEL_COLUMNS * Math.ceil(cols / (2 * PANEL_COLUMNS));
  const below = from(a, half, 0);
  const rest = from(a, half, half);
  factorColumns(a, rows, half);
  addProduct({ rows: rows - half, cols: cols - half, depth: half, lower: true }, -1, below, transposed(below), rest);
  factorColumns(rest, rows - half, cols - half);
}

/** A = LL' for a symmetric positive definite A. */
export class Cholesky {
  /** Fill its lower triangle with A. Factoring puts L there and spoils the upper triangle. */
  matrix: DenseMatrix;
  private readonly room: Float64Array;
  private readonly start: number;

  constructor(
    public size: number,
    arena: Arena,
  ) {
    this.matrix = denseIn(arena, size, size);
    this.room = this.matrix.values;
    this.start = address(this.room);
  }

  /** Makes it serve a matrix of another order, no larger than the first. */
  resize(size: number): void {
    this.size = size;
    this.matrix = dense(size, size, this.room.subarray(0, size * size));
  }

  /** Whether A was positive definite to working precision. If not, `matrix` must be filled again. */
  factor(): boolean {
    this.decompose();
    return this.succeeded();
  }

  /** Factors scale · A + shift · I, where `values` holds A and stays as it is. */
  factorShifted(scale: number, values: Float64Array, shift: number): boolean {
    const { size, matrix } = this;
    kernels().scaleInto(size * size, scale, addressOf(values, size * size), this.start);
    for (let i = 0; i < size; i++) matrix.values[i + i * size] += shift;
    return this.factor();
  }

  /** `factor` without the answer, for a task of `runTogether` that should not wait for it. */
  decompose(): void {
    factorColumns(columnMajor(this.start, this.size), this.size, this.size);
  }

  /** Whether the last factorisation went through. A failed pivot turns all later ones into NaN. */
  succeeded(): boolean {
    return this.size === 0 || kernels().normInf(1, this.start + 8 * (this.size * this.size - 1)) > 0;
  }

  /** rhs = A⁻¹ rhs */
  solve(rhs: Float64Array): void {
    const x = addressOf(rhs, this.size);
    kernels().solveLower(this.size, this.start, x);
    kernels().solveLowerTranspose(this.size, this.start, x);
  }
}
