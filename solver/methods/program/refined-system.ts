import { axpy, dot, multiplyEntries, norm2, normInf, scaleInto } from "../../linalg/vector";
import type { ProgramSystem } from "./program-system";
import type { EntryVector, ScaledProgram } from "../../reduce/scaling/scaled-program";

const MOST_STEPS = 6;

interface Step {
  direction: EntryVector;
  /** The matrix times the direction. */
  image: EntryVector;
}

/**
 * Solves with extreme penalties, where the factor alone loses digits or has had pivots replaced. The factor is then
 * only a preconditioner for generalised conjugate residuals, under which the error never rises.
 */
export class RefinedSystem {
  private readonly diagonal: Float64Array;
  private readonly residual: Float64Array;
  /** Made on first use, since most solves need one. */
  private readonly steps: Step[] = [];

  constructor(
    private readonly program: ScaledProgram,
    private readonly linear: ProgramSystem,
  ) {
    [this.diagonal, this.residual] = [program.createVector().all, program.createVector().all];
  }

  setPenalties(penalties: Float64Array): void {
    const { size } = this.program;
    for (let k = 0; k < penalties.length; k++) this.diagonal[k] = k < size ? penalties[k] : -1 / penalties[k];
    this.linear.setPenalties(penalties);
  }

  /** Solves in place, aiming at a residual of `target` in every entry, and returns the largest that is left. */
  solveTo(rhs: Float64Array, target: number): number {
    const { residual } = this;
    scaleInto(1, rhs, residual);
    const plain = this.precondition(0);
    scaleInto(1, plain.direction.all, rhs);
    axpy(-1, plain.image.all, residual);
    let error = normInf(residual);
    for (let k = 0; k < MOST_STEPS && error > target; k++) {
      const { direction, image } = this.precondition(k);
      if (!this.orthonormalise(k)) break;
      const length = dot(image.all, residual);
      axpy(length, direction.all, rhs);
      axpy(-length, image.all, residual);
      error = normInf(residual);
    }
    return error;
  }

  private precondition(k: number): Step {
    const { program } = this;
    const step = (this.steps[k] ??= { direction: program.createVector(), image: program.createVector() });
    const { direction, image } = step;
    scaleInto(1, this.residual, direction.all);
    this.linear.solve(direction.all);
    multiplyEntries(this.diagonal, direction.all, image.all);
    program.hessianOperator.addTransposeTo(1, direction.variables, image.variables);
    program.matrixOperator.addTransposeTo(1, direction.rows, image.variables);
    program.matrixOperator.addTo(1, direction.variables, image.rows);
    return step;
  }

  /** Makes step k's image a unit vector at right angles to the earlier ones. False if nothing is left of it. */
  private orthonormalise(k: number): boolean {
    const { direction, image } = this.steps[k];
    for (let earlier = 0; earlier < k; earlier++) {
      const overlap = dot(this.steps[earlier].image.all, image.all);
      axpy(-overlap, this.steps[earlier].image.all, image.all);
      axpy(-overlap, this.steps[earlier].direction.all, direction.all);
    }
    const scale = 1 / norm2(image.all);
    scaleInto(scale, image.all, image.all);
    scaleInto(scale, direction.all, direction.all);
    return scale > 0 && scale < Infinity;
  }
}
