import type { Arena } from "./heap";
import { allowInterruption } from "./interruption";
import { axpy, combine, dot, fill, norm2, scaleInto } from "./vector";

/** A symmetric positive semidefinite matrix A, known by its products. Both functions overwrite `out`. */
export interface SymmetricSystem {
  /** out = A · x */
  apply(x: Float64Array, out: Float64Array): void;
  /** out = M⁻¹ · residual, for a positive definite M that resembles A, such as its diagonal. */
  precondition?(residual: Float64Array, out: Float64Array): void;
}

export interface StoppingRule {
  /** Stop when ‖b − Ax‖ ≤ tolerance · ‖b‖, */
  tolerance: number;
  /** or when it has fallen to this fraction of what the starting point left. */
  reduction?: number;
  maxIterations: number;
}

/** Preconditioned conjugate gradients. A singular A is fine as long as b is in its range. */
export class ConjugateGradients {
  /** Of the last solve. */
  iterations = 0;
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  /** Holds A · direction and the preconditioned residual in turn. */
  private readonly scratch: Float64Array;

  constructor(
    size: number,
    private readonly system: SymmetricSystem,
    arena: Arena,
  ) {
    this.residual = arena.vector(size);
    this.direction = arena.vector(size);
    this.scratch = arena.vector(size);
  }

  /** Improves x, from where it stands, towards Ax = b. Says whether the rule's accuracy was reached. */
  solve(b: Float64Array, x: Float64Array, rule: StoppingRule): boolean {
    const { system, residual, direction, scratch } = this;
    const size = norm2(b);
    // No iterate but zero itself would meet a tolerance relative to b = 0.
    if (size === 0) fill(0, x);
    system.apply(x, scratch);
    combine(1, b, -1, scratch, residual);
    let error = norm2(residual);
    const goal = Math.max(rule.tolerance * size, (rule.reduction ?? 0) * error);
    let previous = 0;
    for (this.iterations = 0; error > goal && this.iterations < rule.maxIterations; this.iterations++) {
      allowInterruption();
      system.precondition?.(residual, scratch);
      const preconditioned = system.precondition ? scratch : residual;
      const energy = system.precondition ? dot(residual, scratch) : error * error;
      if (this.iterations === 0) scaleInto(1, preconditioned, direction);
      else combine(1, preconditioned, energy / previous, direction, direction);
      previous = energy;

      system.apply(direction, scratch);
      const curvature = dot(direction, scratch);
      if (!(curvature > 0)) break;
      axpy(energy / curvature, direction, x);
      axpy(-energy / curvature, scratch, residual);
      error = norm2(residual);
    }
    return error <= goal && Number.isFinite(error);
  }
}
