import { Cholesky } from "../../linalg/cholesky";
import type { Arena } from "../../linalg/heap";
import { SparseLdl } from "../../linalg/sparse-ldl/sparse-ldl";
import { axpy, multiplyEntries } from "../../linalg/vector";
import { entryCount, forEachEntry, type Matrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { diagonalOf } from "./eigenvalue-range";

interface Factorisation {
  /** Factors P + diag(shift), and says whether that is positive definite. */
  factor(shift: Float64Array): boolean;
  solve(rightSide: Float64Array): void;
}

/** Solves with P + S, for a positive semidefinite P and a positive diagonal S. */
export class ShiftedFactor {
  private readonly factorisation: Factorisation;
  private readonly diagonal: Float64Array;
  private readonly shift: Float64Array;
  private readonly work: Float64Array;

  constructor(matrix: Matrix, arena: Arena) {
    this.factorisation =
      matrix.kind === "dense" ? denseFactor(matrix.values, matrix.rows, arena) : sparseFactor(matrix, arena);
    this.diagonal = diagonalOf(matrix);
    this.shift = arena.vector(matrix.rows);
    this.work = arena.vector(matrix.rows);
  }

  /** P is semidefinite only up to rounding, so a shift too small to outweigh that is raised until it does. */
  factor(shift: Float64Array): void {
    this.shift.set(shift);
    for (let share = 1e-14; share < 1 && !this.factorisation.factor(this.shift); share *= 10) {
      for (let i = 0; i < shift.length; i++) this.shift[i] = shift[i] + share * Math.abs(this.diagonal[i]);
    }
  }

  solve(rightSide: Float64Array): void {
    this.factorisation.solve(rightSide);
  }

  /** v ← (P + S)⁻¹Pv = v − (P + S)⁻¹Sv */
  removeNullPart(vector: Float64Array): void {
    multiplyEntries(this.shift, vector, this.work);
    this.solve(this.work);
    axpy(-1, this.work, vector);
  }
}

function denseFactor(values: Float64Array, order: number, arena: Arena): Factorisation {
  const cholesky = new Cholesky(order, arena);
  return {
    factor(shift) {
      const shifted = cholesky.matrix.values;
      shifted.set(values);
      for (let i = 0; i < order; i++) shifted[i + i * order] += shift[i];
      return cholesky.factor();
    },
    solve: (rightSide) => cholesky.solve(rightSide),
  };
}

function sparseFactor(matrix: Matrix, arena: Arena): Factorisation {
  const order = matrix.rows;
  const builder = new SparseBuilder(entryCount(matrix) + order);
  forEachEntry(matrix, (i, j, value) => i <= j && builder.add(i, j, value));
  for (let i = 0; i < order; i++) builder.add(i, i, 0);
  const upper = builder.build(order, order);
  const ldl = new SparseLdl(upper, new Int8Array(order).fill(1), arena);
  const shifted = arena.vector(upper.values.length);
  return {
    factor(shift) {
      shifted.set(upper.values);
      for (let i = 0; i < order; i++) shifted[upper.columnStart[i + 1] - 1] += shift[i];
      return ldl.factor(shifted).regularised === 0;
    },
    solve: (rightSide) => ldl.solve(rightSide),
  };
}
