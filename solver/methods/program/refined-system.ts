import type { Arena } from "../../linalg/heap";
import { axpy, divideEntries, dot, multiplyEntries, norm2, normInf, scaleInto } from "../../linalg/vector";

const MOST_STEPS = 6;
/** A later right side is taken to lose at most this many times the share that an earlier one lost with the same factor. */
const TRUST_MARGIN = 10;

/** A matrix with a penalty for each entry of a program, and its factorisation. */
export interface PenalisedSystem {
  readonly size: number;
  /** How much an error in each equation matters, if they differ. */
  readonly importance?: Float64Array;
  setPenalties(penalties: Float64Array): void;
  solve(rhsInPlace: Float64Array): void;
  multiply(vector: Float64Array, out: Float64Array): void;
}

interface Step {
  direction: Float64Array;
  /** The matrix times the direction. */
  image: Float64Array;
}

/**
 * Solves with extreme penalties, where the factor alone loses digits or has had pivots replaced. The factor is then
 * only a preconditioner for generalised conjugate residuals, under which the error never rises.
 */
export class RefinedSystem {
  private readonly residual: Float64Array;
  /** Made on first use, since most solves need one. */
  private readonly steps: Step[] = [];
  /** The largest share of a right side that the factor alone has left unsolved. */
  private loss: number | undefined;

  constructor(
    private readonly linear: PenalisedSystem,
    private readonly arena: Arena,
  ) {
    this.residual = arena.vector(linear.size);
  }

  setPenalties(penalties: Float64Array): void {
    this.loss = undefined;
    this.linear.setPenalties(penalties);
  }

  /**
   * Solves in place, aiming at a residual of `target` in every entry, and returns the largest that is left. With
   * `mayEstimate`, it does not check a solve that earlier ones say will do.
   */
  solveTo(rhs: Float64Array, target: number, mayEstimate = false): number {
    const { residual } = this;
    if (this.linear.importance) multiplyEntries(rhs, this.linear.importance, residual);
    else scaleInto(1, rhs, residual);
    const size = normInf(residual);
    const estimate = TRUST_MARGIN * (this.loss ?? NaN) * size;
    if (mayEstimate && estimate <= target) {
      this.linear.solve(rhs);
      return estimate;
    }
    const plain = this.precondition(0);
    scaleInto(1, plain.direction, rhs);
    axpy(-1, plain.image, residual);
    let error = normInf(residual);
    if (size > 0) this.loss = Math.max(this.loss ?? 0, error / size);
    for (let k = 0; k < MOST_STEPS && error > target; k++) {
      const { direction, image } = this.precondition(k);
      if (!this.orthonormalise(k)) break;
      const length = dot(image, residual);
      axpy(length, direction, rhs);
      axpy(-length, image, residual);
      error = normInf(residual);
    }
    return error;
  }

  /** By the factor alone, for a caller that looks at the residual itself. */
  solveRoughly(rhs: Float64Array): void {
    this.linear.solve(rhs);
  }

  private precondition(k: number): Step {
    const { linear, arena } = this;
    const step = (this.steps[k] ??= { direction: arena.vector(linear.size), image: arena.vector(linear.size) });
    if (linear.importance) divideEntries(this.residual, linear.importance, step.direction);
    else scaleInto(1, this.residual, step.direction);
    linear.solve(step.direction);
    linear.multiply(step.direction, step.image);
    if (linear.importance) multiplyEntries(step.image, linear.importance, step.image);
    return step;
  }

  /** Makes step k's image a unit vector at right angles to the earlier ones. False if nothing is left of it. */
  private orthonormalise(k: number): boolean {
    const { direction, image } = this.steps[k];
    for (let earlier = 0; earlier < k; earlier++) {
      const overlap = dot(this.steps[earlier].image, image);
      axpy(-overlap, this.steps[earlier].image, image);
      axpy(-overlap, this.steps[earlier].direction, direction);
    }
    const scale = 1 / norm2(image);
    scaleInto(scale, image, image);
    scaleInto(scale, direction, direction);
    return scale > 0 && scale < Infinity;
  }
}
