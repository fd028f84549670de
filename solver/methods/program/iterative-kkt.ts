import { ConjugateGradients, type StoppingRule } from "../../linalg/conjugate-gradients";
import type { Arena } from "../../linalg/heap";
import { axpy, divideEntries, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import { FLOPS_PER_ENTRY, type KktSolver } from "./kkt";
import type { EntryVector, ScaledProgram } from "../../reduce/scaling/scaled-program";

/** Each solve starts from the last, so a fixed reduction keeps its error in proportion to the outer iteration's step. */
const RULE = { tolerance: 1e-14, reduction: 3e-2, maxIterations: 500 };

/** For a factor that is too large: conjugate gradients on (P + diag(r_x) + A'·diag(r_A)·A) x = rhs_x + A'(r_A ∘ rhs_A). */
export class IterativeKkt implements KktSolver {
  readonly changeCost: number;
  spent = 0;
  private readonly productCost: number;
  private readonly penalties: EntryVector;
  private readonly rhs: EntryVector;
  /** The last x, and room for a product with A. */
  private readonly solution: EntryVector;
  private readonly diagonal: Float64Array;
  private readonly method: ConjugateGradients;
  private readonly rule: StoppingRule = { ...RULE };

  constructor(
    private readonly program: ScaledProgram,
    arena: Arena,
  ) {
    const { size, entries, hessian, matrix } = program;
    [this.penalties, this.rhs, this.solution] = [
      program.createVector(),
      program.createVector(),
      program.createVector(),
    ];
    this.diagonal = arena.vector(size);
    this.changeCost = this.productCost = 2 * hessian.values.length + 4 * matrix.values.length + 10 * entries;
    const system = {
      apply: (x: Float64Array, out: Float64Array) => this.multiply(x, out),
      precondition: (residual: Float64Array, out: Float64Array) => divideEntries(residual, this.diagonal, out),
    };
    this.method = new ConjugateGradients(size, system, arena);
  }

  setPenalties(penalties: Float64Array, interrupted: () => boolean): boolean {
    const { size, hessian, matrix } = this.program;
    scaleInto(1, penalties, this.penalties.all);
    this.rule.interrupted = interrupted;
    for (let j = 0; j < size; j++) {
      let sum = penalties[j];
      for (let at = hessian.columnStart[j]; at < hessian.columnStart[j + 1]; at++) {
        if (hessian.rowIndex[at] === j) sum += hessian.values[at];
      }
      for (let at = matrix.columnStart[j]; at < matrix.columnStart[j + 1]; at++) {
        sum += penalties[size + matrix.rowIndex[at]] * matrix.values[at] ** 2;
      }
      this.diagonal[j] = sum;
    }
    this.spent += this.changeCost;
    return true;
  }

  solve(rhsInPlace: Float64Array): void {
    const { penalties, rhs, solution } = this;
    const { matrixOperator, entries } = this.program;
    scaleInto(1, rhsInPlace, rhs.all);
    multiplyEntries(penalties.rows, rhs.rows, solution.rows);
    matrixOperator.addTransposeTo(1, solution.rows, rhs.variables);
    this.method.solve(rhs.variables, solution.variables, this.rule);
    fill(0, solution.rows);
    matrixOperator.addTo(1, solution.variables, solution.rows);
    axpy(-1, rhs.rows, solution.rows);
    multiplyEntries(penalties.rows, solution.rows, solution.rows);
    scaleInto(1, solution.all, rhsInPlace);
    this.spent += (this.method.iterations + 2) * this.productCost + FLOPS_PER_ENTRY * entries;
  }

  private multiply(x: Float64Array, out: Float64Array): void {
    const { hessianOperator, matrixOperator } = this.program;
    const { rows } = this.solution;
    fill(0, rows);
    matrixOperator.addTo(1, x, rows);
    multiplyEntries(this.penalties.rows, rows, rows);
    multiplyEntries(this.penalties.variables, x, out);
    hessianOperator.addTransposeTo(1, x, out);
    matrixOperator.addTransposeTo(1, rows, out);
  }
}
