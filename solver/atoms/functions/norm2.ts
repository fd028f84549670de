import { scaleEntries, shrinkFactor } from "../../linalg/generated/passes";
import { norm2 as lengthOf } from "../../linalg/vector";
import { sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { single } from "../cone-form";
import type { ConvexFunction, Recession } from "../convex-function";
import { GROUP_NORM, GroupNorm } from "../joint/group-norm";

export const norm2: Atom = {
  name: "norm2",
  sumName: "group_norm",
  summary: "The Euclidean norm of all entries.",
  formula: "√(Σ eᵢ²)",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  ...LIKE_A_NORM,
  value: (_call, { values }) => Math.sqrt(values.reduce((total, entry) => total + entry * entry, 0)),
  coneForm(form, _call, { entries }) {
    const length = single(form.variable());
    form.inCone({ kind: "second-order", size: 1 + entries.length }, [length, ...Array.from(entries, single)]);
    return length;
  },
  term: {
    create({ function: { groups }, weight, weights }, shape, arena) {
      if (!groups) return new Norm2(sizeOf(shape), weight);
      const each = weights ? arena.copy(weights) : arena.vector(groups.count).fill(1);
      scaleEntries(weight, each, each);
      return new GroupNorm({ groupOf: groups.groupOf, weights: each }, arena);
    },
    isSmooth: false,
    isPiecewiseQuadratic: false,
    isCoercive: true,
    far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
    magnitudes: (point) => Float64Array.of(lengthOf(point)),
    degree: 1,
    isEuclideanNorm: true,
  },
};

/** weight · ‖e‖₂, a group norm with one group. */
class Norm2 implements ConvexFunction {
  readonly traits = GROUP_NORM;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    return this.weight * lengthOf(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    const factor = shrinkFactor(lengthOf(point), step * this.weight);
    // Adding zero turns −0 into 0.
    for (let i = 0; i < this.size; i++) out[i] = factor * point[i] + 0;
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }
}
