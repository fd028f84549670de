import type { Arena } from "../../linalg/heap";
import { dot, norm2 } from "../../linalg/vector";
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
  private readonly offsetNorm: number;

  constructor(
    private readonly problem: LassoProblem,
    private readonly metric: Float64Array,
    arena: Arena,
  ) {
    this.shrinkage = createShrinkage(problem.shrinkage, arena);
    this.offsetNorm = Math.sqrt(sumOver(problem.ranks, norm2(arena.copy(problem.offset)) ** 2));
  }

  measure(x: Float64Array, residual: Float64Array, rowValue: number): Standing {
    const { ridge, centre, linear, constant } = this.problem;
    let squares = 0;
    let linearValue = 0;
    let length = 0;
    let squaredLength = 0;
    for (let j = 0; j < x.length; j++) {
      if (ridge[j] !== 0) squares += ridge[j] * (x[j] - centre[j]) ** 2;
      if (x[j] === 0) continue;
      linearValue += linear[j] * x[j];
      length += Math.abs(x[j]) * Math.sqrt(this.metric[j]);
      squaredLength += x[j] * x[j] * this.metric[j];
    }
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
export function metricOf({ ridge, shrinkage: { groups } }: LassoProblem, squaredNorms: Float64Array): Float64Array {
  const metric = new Float64Array(ridge.length);
  for (let j = 0; j < metric.length; j++) metric[j] = squaredNorms[j] + ridge[j];
  if (groups) averageOverGroups(metric, groups);
  const typical = meanOf(metric) || 1;
  for (let j = 0; j < metric.length; j++) metric[j] ||= typical;
  return metric;
}

export function meanOf(values: Float64Array): number {
  let total = 0;
  for (let j = 0; j < values.length; j++) total += values[j];
  return total / values.length;
}

function averageOverGroups(metric: Float64Array, { groupOf, weights }: Groups): void {
  const [totals, counts] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  groupOf.forEach((group, j) => {
    totals[group] += metric[j];
    counts[group]++;
  });
  groupOf.forEach((group, j) => group !== 0 && (metric[j] = totals[group] / counts[group]));
}
