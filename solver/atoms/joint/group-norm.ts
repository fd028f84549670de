import type { ConvexFunction, FunctionTraits, Recession } from "../convex-function";
import type { ProxDerivative } from "../prox-derivative";

export const GROUP_NORM: FunctionTraits = { errorBound: "group-norm", strictlyConvex: false };

/** Disjoint groups of entries: `groupOf[i]` is entry i's index into `weights`. */
export interface Groups {
  groupOf: Int32Array;
  weights: Float64Array;
}

/** Σ w_J ‖e_J‖₂. Its prox shortens each group by step · w_J, to an exact zero if it is no longer than that. */
export class GroupNorm implements ConvexFunction {
  readonly traits = GROUP_NORM;
  readonly size: number;
  readonly byGroups: ConvexFunction["byGroups"];
  private readonly perGroup: Float64Array;

  constructor(private readonly groups: Groups) {
    this.size = groups.groupOf.length;
    this.perGroup = new Float64Array(groups.weights.length);
    const { groupOf, weights } = groups;
    const member = new Int32Array(weights.length);
    for (let i = 0; i < groupOf.length; i++) member[groupOf[i]] = i;
    const prox = (point: Float64Array, steps: Float64Array, out: Float64Array): void => {
      const factors = this.squaresOf(point);
      for (let g = 0; g < weights.length; g++)
        factors[g] = shrinkFactor(Math.sqrt(factors[g]), steps[member[g]] * weights[g]);
      for (let i = 0; i < groupOf.length; i++) out[i] = factors[groupOf[i]] * point[i] + 0;
    };
    this.byGroups = weights.length > 1 ? { groupOf, count: weights.length, prox } : undefined;
  }

  value(point: Float64Array): number {
    const { weights } = this.groups;
    const squares = this.squaresOf(point);
    let total = 0;
    for (let g = 0; g < weights.length; g++) total += weights[g] * Math.sqrt(squares[g]);
    return total;
  }

  /** `out` may be `point`. */
  prox(point: Float64Array, step: number, out: Float64Array): void {
    const { groupOf, weights } = this.groups;
    const factors = this.squaresOf(point);
    for (let g = 0; g < weights.length; g++) factors[g] = shrinkFactor(Math.sqrt(factors[g]), step * weights[g]);
    // Adding zero turns −0 into 0.
    for (let i = 0; i < this.size; i++) out[i] = factors[groupOf[i]] * point[i] + 0;
  }

  /** On a group v that is shortened by the factor s > 0, it is s·I + (1 − s)·vv'/‖v‖². */
  proxDerivative(point: Float64Array, [step]: Float64Array): ProxDerivative {
    const { groupOf, weights } = this.groups;
    const [at, squares] = [point.slice(), this.squaresOf(point).slice()];
    const factors = squares.map((square, g) => shrinkFactor(Math.sqrt(square), step * weights[g]));
    const radial = factors.map((factor, g) => (factor > 0 && factor < 1 ? (1 - factor) / squares[g] : 0));
    return (direction, out) => {
      const along = this.perGroup.fill(0);
      for (let i = 0; i < this.size; i++) along[groupOf[i]] += at[i] * direction[i];
      groupOf.forEach((g, i) => (out[i] = factors[g] * direction[i] + radial[g] * along[g] * at[i]));
    };
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }

  private squaresOf(point: Float64Array): Float64Array {
    const { groupOf } = this.groups;
    const squares = this.perGroup;
    for (let g = 0; g < squares.length; g++) squares[g] = 0;
    for (let i = 0; i < this.size; i++) squares[groupOf[i]] += point[i] * point[i];
    return squares;
  }
}

/** The factor that shortens a vector of this length by `amount`, but not past zero. */
export function shrinkFactor(length: number, amount: number): number {
  if (amount === 0) return 1;
  return length <= amount ? 0 : 1 - amount / length;
}
