import { fillGaps, measurePoint } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { combine, dot, norm1, norm2 } from "../../linalg/vector";
import type { Groups } from "../../atoms/joint/group-norm";
import { sumOver } from "../../model/ranks";
import { createShrinkage, type FlatShrinkage } from "./shrinkage";
import type { LassoProblem } from "./problem";

export interface Standing {
  objective: number;
  /** A violation of optimality this large, in the metric, would be a relative error of 1 in the gradient or the gap. */
  scale: number;
  /** A violation this small cannot be told from rounding. */
  noise: number;
}

/** Evaluates the objective, and the sizes against which a point's optimality is judged. */
export class ObjectiveMeter {
  private readonly shrinkage: FlatShrinkage;
  private readonly costs: Float64Array[];
  private readonly offsetNorm: number;

  constructor(
    private readonly problem: LassoProblem,
    private readonly metric: Float64Array,
    arena: Arena,
  ) {
    this.shrinkage = createShrinkage(problem.shrinkage, arena);
    this.costs = [problem.ridge, problem.centre, problem.linear].map((values) => arena.adopt(values));
    this.offsetNorm = Math.sqrt(sumOver(problem.ranks, norm2(arena.adopt(problem.offset)) ** 2));
  }

  measure(x: Float64Array, residual: Float64Array, rowValue: number): Standing {
    const [ridge, centre, linear] = this.costs;
    const { constant } = this.problem;
    const sums = new Float64Array(4);
    measurePoint(x, ridge, centre, linear, this.metric, sums);
    const [squares, linearValue, length, squaredLength] = sums;
    const value = rowValue + squares / 2 + linearValue + this.shrinkage.value(x);
    const slope = Math.sqrt(squares + sumOver(this.problem.ranks, dot(residual, residual)));
    return {
      objective: constant + value,
      scale: Math.min(slope, length > 0 ? Math.abs(value) / length : Infinity),
      noise: 8 * Number.EPSILON * (this.offsetNorm + Math.sqrt(squaredLength)),
    };
  }
}

/** The Hessian's diagonal, made equal within each group, and positive where a column is zero. */
export function metricOf(
  { ridge, shrinkage: { groups } }: LassoProblem,
  squaredNorms: Float64Array,
  arena: Arena,
): Float64Array {
  const metric = arena.vector(ridge.length);
  combine(1, squaredNorms, 1, arena.adopt(ridge), metric);
  if (groups) averageOverGroups(metric, groups);
  fillGaps(norm1(metric) / metric.length || 1, metric);
  return metric;
}

function averageOverGroups(metric: Float64Array, { groupOf, weights }: Groups): void {
  const [totals, counts] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  groupOf.forEach((group, j) => {
    totals[group] += metric[j];
    counts[group]++;
  });
  groupOf.forEach((group, j) => group !== 0 && (metric[j] = totals[group] / counts[group]));
}
