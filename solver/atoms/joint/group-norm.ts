import type { ConvexFunction, FunctionTraits, Recession } from "../convex-function";
import { shortenGroups, shrinkFactor, sumOfLengths, sumSquaresByGroup } from "../../linalg/generated/passes";
import { type Arena } from "../../linalg/heap";
import { ABSENT } from "../../linalg/subsets";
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
  private readonly groups: Groups;

  constructor(groups: Groups, arena: Arena) {
    const [groupOf, weights] = [arena.adoptIndices(groups.groupOf), arena.adopt(groups.weights)];
    this.groups = { groupOf, weights };
    this.size = groupOf.length;
    this.perGroup = arena.vector(weights.length);
    const prox = (point: Float64Array, steps: Float64Array, out: Float64Array): void => this.prox(point, 0, out, steps);
    this.byGroups = weights.length > 1 ? { groupOf, count: weights.length, prox } : undefined;
  }

  value(point: Float64Array): number {
    return sumOfLengths(this.squaresOf(point), this.groups.weights);
  }

  /** `out` may be `point`. With `steps`, each entry has its own. */
  prox(point: Float64Array, step: number, out: Float64Array, steps: Float64Array = ABSENT): void {
    const { groupOf, weights } = this.groups;
    shortenGroups(point, groupOf, this.squaresOf(point), weights, step, steps, out);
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
    sumSquaresByGroup(point, this.groups.groupOf, this.perGroup);
    return this.perGroup;
  }
}
