import { dot, fill, multiplyEntries, normInf, scaleInto } from "../../linalg/vector";
import { identity } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { single } from "../cone-form";
import { type ConvexFunction, type Recession, type Smoothness, STRICTLY_CONVEX } from "../convex-function";
import { type EntryRule, EntrywiseSum, proxEntries } from "../entrywise-sum";

export const square: Atom = {
  name: "square",
  sumName: "sum_squares",
  summary: "The square of each entry.",
  formula: "e², with no factor ½",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  ...LIKE_A_NORM,
  value: (_call, entry) => entry * entry,
  coneForm: (form, _call, entry) => form.squares([single(entry)]),
  term: {
    create: (term, shape, arena) =>
      term.weights ? new EntrywiseSum(RULE, term, sizeOf(shape), arena) : new SumSquares(sizeOf(shape), term.weight),
    isSmooth: true,
    isPiecewiseQuadratic: true,
    isCoercive: true,
    far: () => ({ kind: "curved" }),
    degree: 2,
    quadratic: (_call, size) => identity(size),
  },
};

const RULE: EntryRule = {
  traits: STRICTLY_CONVEX,
  values: (point, out) => multiplyEntries(point, point, out),
  prox: proxEntries((entry, step) => entry / (1 + 2 * step)),
  farSlopes: { left: -Infinity, right: Infinity },
  derivatives: {
    first: (point, out) => scaleInto(2, point, out),
    second: (_point, out) => fill(2, out),
    least: 2,
    greatest: 2,
  },
};

/** weight · Σ e_i². With one weight it needs no arrays of its own, and only calls kernels. */
class SumSquares implements ConvexFunction, Smoothness {
  readonly traits = STRICTLY_CONVEX;
  readonly smooth: Smoothness = this;
  readonly quadratic = true;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    return this.weight * dot(point, point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    scaleInto(1 / (1 + 2 * this.weight * step), point, out);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = point[i] / (1 + 2 * this.weight * steps[i]);
  }

  recession(direction: Float64Array): Recession {
    return { slope: 0, offDomain: normInf(direction) };
  }

  gradient(point: Float64Array, out: Float64Array): void {
    scaleInto(2 * this.weight, point, out);
  }

  hessianTimes(_point: Float64Array, direction: Float64Array, out: Float64Array): void {
    this.gradient(direction, out);
  }

  lipschitz(): number {
    return 2 * this.weight;
  }

  strongConvexity(): number {
    return 2 * this.weight;
  }
}
