import { worstExcess } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { pick } from "../../linalg/subsets";
import { Optimality } from "./optimality";
import type { LassoProblem } from "./problem";
import { createShrinkage, type FlatShrinkage, restrictShrinkage, type ShrinkageTables } from "./shrinkage";

/** The problem in the entries of a working set, with the others held still. */
export class Restriction {
  readonly size: number;
  readonly tables: ShrinkageTables;
  readonly shrinkage: FlatShrinkage;
  readonly optimality: Optimality;
  readonly ridge: Float64Array;
  /** The Hessian's diagonal, or its mean over a group. Norms and penalties are taken in this metric. */
  readonly metric: Float64Array;

  constructor(
    problem: LassoProblem,
    metric: Float64Array,
    readonly columns: Int32Array,
    arena: Arena,
  ) {
    this.size = columns.length;
    this.tables = restrictShrinkage(problem.shrinkage, columns, arena);
    this.shrinkage = createShrinkage(this.tables, arena);
    this.optimality = new Optimality(this.tables, arena);
    this.ridge = pick(problem.ridge, columns, arena.vector(this.size));
    this.metric = pick(metric, columns, arena.vector(this.size));
  }

  /** The largest failure of the optimality condition, in the metric. */
  violation(point: Float64Array, gradient: Float64Array): number {
    this.optimality.measure(point, gradient);
    return worstExcess(this.optimality.excess, this.metric);
  }
}
