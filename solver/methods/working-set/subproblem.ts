import type { Arena } from "../../linalg/heap";
import { addProducts, axpy, combine, dot } from "../../linalg/vector";
import type { Hessian } from "./hessian";
import { Restriction } from "./restriction";
import type { LassoProblem } from "./problem";
import { pick } from "../../linalg/subsets";

/**
 * A working set's least squares, expanded about an anchor:
 * objective(anchor) + g'δ + ½δ'Hδ + shrinkage(anchor + δ) − shrinkage(anchor). Since g is exact, solving it again from
 * its own answer removes any error that H brought in.
 */
export class Subproblem extends Restriction {
  readonly anchor: Float64Array;
  readonly anchorGradient: Float64Array;
  /** The objective at the anchor, less the working set's shrinkage there. */
  anchorValue = 0;
  private readonly offset: Float64Array;

  constructor(
    problem: LassoProblem,
    metric: Float64Array,
    columns: Int32Array,
    readonly hessian: Hessian,
    arena: Arena,
  ) {
    super(problem, metric, columns, arena);
    const vector = (): Float64Array => arena.vector(columns.length);
    [this.anchor, this.anchorGradient, this.offset] = [vector(), vector(), vector()];
  }

  /** `x` and `gradient` are of all entries. */
  anchorAt(x: Float64Array, gradient: Float64Array, objective: number): void {
    pick(x, this.columns, this.anchor);
    pick(gradient, this.columns, this.anchorGradient);
    this.anchorValue = objective - this.shrinkage.value(this.anchor);
  }

  /** out = H · vector */
  curvatureTimes(vector: Float64Array, out: Float64Array): void {
    this.hessian.times(vector, out);
    addProducts(1, this.ridge, vector, out);
  }

  /** Writes the smooth part's gradient at the point, and returns the objective there. */
  evaluate(point: Float64Array, gradient: Float64Array): number {
    combine(1, point, -1, this.anchor, this.offset);
    this.curvatureTimes(this.offset, gradient);
    const smooth = dot(this.offset, this.anchorGradient) + dot(this.offset, gradient) / 2;
    axpy(1, this.anchorGradient, gradient);
    return this.anchorValue + smooth + this.shrinkage.value(point);
  }
}
