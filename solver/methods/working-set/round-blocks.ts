import type { Arena } from "../../linalg/heap";
import { addProducts, axpy, combine, dot, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import { createVectors, type SplitVectors, type TwoBlocks } from "../splitting/two-blocks";
import type { Solver } from "./hessian";
import type { Subproblem } from "./subproblem";

/** An iterative update starts from the last one, and cuts its residual by this factor. */
const INNER_REDUCTION = 0.1;

/** A working set's problem as two blocks: least squares, and a copy of its entries that is shrunk. */
export class RoundBlocks implements TwoBlocks {
  readonly vectors: SplitVectors;
  readonly cost: TwoBlocks["cost"];
  /** At the image. */
  private smoothValue = NaN;
  /** image − anchor */
  private readonly offset: Float64Array;
  private readonly work: Float64Array;
  private readonly factorise: (shift: Float64Array) => Solver;
  private solve: Solver | undefined;

  constructor(
    private readonly problem: Subproblem,
    arena: Arena,
  ) {
    this.vectors = createVectors(problem.size, arena);
    [this.offset, this.work] = [arena.vector(problem.size), arena.vector(problem.size)];
    this.cost = problem.hessian.plan.cost;
    this.factorise = problem.hessian.createFactoriser();
  }

  /** Puts the image at the anchor, and returns the subgradient of the shrinkage that is nearest to minus the gradient. */
  load(): Float64Array {
    const { anchor, anchorGradient, optimality } = this.problem;
    optimality.measure(anchor, anchorGradient);
    scaleInto(1, anchor, this.vectors.image);
    fill(0, this.offset);
    combine(1, optimality.residual, -1, anchorGradient, this.vectors.target);
    return this.vectors.target;
  }

  /** The smooth part at the image, plus the shrinkage at the copy. */
  objective(): number {
    return this.smoothValue + this.problem.shrinkage.value(this.vectors.copy);
  }

  adoptPenalties(): void {
    combine(1, this.problem.ridge, 1, this.vectors.penalty, this.work);
    this.solve = this.factorise(this.work);
  }

  updateImage(): void {
    const { problem, offset, work } = this;
    const { target, penalty, image } = this.vectors;
    axpy(-1, problem.anchor, target);
    multiplyEntries(penalty, target, target);
    axpy(-1, problem.anchorGradient, target);
    scaleInto(1, target, work);
    this.solve?.(work, INNER_REDUCTION, offset);
    scaleInto(1, work, offset);
    // What is left of the right side is the Hessian times the offset.
    addProducts(-1, penalty, offset, target);
    this.smoothValue = problem.anchorValue + dot(offset, problem.anchorGradient) + dot(offset, target) / 2;
    combine(1, problem.anchor, 1, offset, image);
  }

  updateCopy(): void {
    const { state, step, copy } = this.vectors;
    this.problem.shrinkage.prox(state, step, copy);
  }
}
