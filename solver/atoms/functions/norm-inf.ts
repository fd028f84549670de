import { largestMagnitude } from "../../linalg/subsets";
import { normInf as largestResident } from "../../linalg/vector";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { copyOf, single } from "../cone-form";
import { type ConvexFunction, POLYHEDRAL, type Recession } from "../convex-function";
import { sumOverGroups } from "../group-sum";
import { magnitudesInto, waterLevel } from "../water-level";

export const normInf: Atom = {
  name: "norm_inf",
  summary: "The largest absolute value among all entries.",
  formula: "max |eᵢ|",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  ...LIKE_A_NORM,
  value: (_call, { values }) => largestMagnitude(values),
  coneForm(form, _call, { entries }) {
    const largest = single(form.variable());
    for (const entry of entries) {
      const copy = copyOf(form, entry);
      for (const sign of [1, -1]) form.bound([...largest, [copy, sign]], 0, Infinity);
    }
    return largest;
  },
  term: {
    create: sumOverGroups((size, weight) => new NormInf(size, weight)),
    isSmooth: false,
    isPiecewiseQuadratic: true,
    isCoercive: true,
    far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
    degree: 1,
    isSymmetricNorm: true,
  },
};

/** weight · max |e_i| */
class NormInf implements ConvexFunction {
  readonly traits = POLYHEDRAL;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    return this.weight * largestResident(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    const level = waterLevel(magnitudesInto(point, out), this.weight * step, 0);
    for (let i = 0; i < this.size; i++) out[i] = level === 0 ? 0 : Math.max(-level, Math.min(level, point[i]));
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }
}
