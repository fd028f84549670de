import { countFrom } from "../../linalg/generated/passes";
import { forEachEntry, type SparseMatrix } from "../../model/matrix";
import type { Variable } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Program } from "../program";

/**
 * Makes a program's symmetric matrices symmetric without any equations. Each entry above a diagonal hands its column,
 * its cost and its bounds to the entry below, and stays behind as an unused variable that is fixed at zero.
 */
export class Mirrors {
  private readonly above: number[] = [];
  private readonly below: number[] = [];

  constructor(variables: readonly Pick<Variable, "symmetric" | "shape" | "offset">[]) {
    for (const { symmetric, shape, offset } of variables) {
      const order = symmetric ? (shape[0] ?? 1) : 0;
      for (let j = 0; j < order; j++) {
        for (let i = 0; i < j; i++) {
          this.above.push(offset + i + j * order);
          this.below.push(offset + j + i * order);
        }
      }
    }
  }

  /** For each of this many variables, the one that stands for it. */
  homes(size: number): Int32Array {
    const homeOf = new Int32Array(size);
    countFrom(0, homeOf);
    this.above.forEach((j, k) => (homeOf[j] = this.below[k]));
    return homeOf;
  }

  foldMatrices(program: Program): Program {
    if (this.above.length === 0) return program;
    const homeOf = this.homes(program.linear.length);
    const fold = (matrix: SparseMatrix, isSquare: boolean): SparseMatrix => {
      const builder = new SparseBuilder(matrix.values.length);
      forEachEntry(matrix, (i, j, value) => builder.add(isSquare ? homeOf[i] : i, homeOf[j], value));
      return builder.build(matrix.rows, matrix.cols);
    };
    return { ...program, hessian: fold(program.hessian, true), matrix: fold(program.matrix, false) };
  }

  /** In place. */
  foldVectors({ linear, lower, upper }: Program): void {
    this.above.forEach((j, k) => {
      const home = this.below[k];
      linear[home] += linear[j];
      lower[home] = Math.max(lower[home], lower[j]);
      upper[home] = Math.min(upper[home], upper[j]);
      linear[j] = lower[j] = upper[j] = 0;
    });
  }

  foldPoint(x: Float64Array): void {
    for (const j of this.above) x[j] = 0;
  }

  unfoldPoint(x: Float64Array): void {
    this.above.forEach((j, k) => (x[j] = x[this.below[k]]));
  }
}
