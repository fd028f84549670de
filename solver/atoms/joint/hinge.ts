import { sumOfPlainHinges } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { KERNEL_SIZE } from "../../linalg/vector";
import { sizeOf } from "../../model/problem";
import type { Slopes, TermTraits } from "../atom";
import { type ConvexFunction, POLYHEDRAL, type Recession } from "../convex-function";
import { type EntryRule, EntrywiseSum, mapEntries } from "../entrywise-sum";
import { followingEntries, type ProxDerivative } from "../prox-derivative";

/** The traits of the atom with this name, which is a hinge at zero. */
export function hingeTerm(atom: string, hinge: Slopes): TermTraits {
  const { left, right } = hinge;
  const rule: EntryRule = {
    traits: POLYHEDRAL,
    values: mapEntries((entry) => Math.max(left * entry, right * entry)),
    prox: (point, steps, out) => new Hinge(point.length, left, right).proxEntrywise(point, steps, out),
    farSlopes: hinge,
  };
  return {
    create: (term, shape, arena) =>
      term.weights
        ? new EntrywiseSum(rule, term, sizeOf(shape), arena)
        : new Hinge(sizeOf(shape), term.weight * left, term.weight * right),
    isSmooth: false,
    isPiecewiseQuadratic: true,
    isCoercive: left < 0 && right > 0,
    far: () => ({ kind: "sloped", like: { atom }, factor: 1 }),
    degree: 1,
    hinge,
  };
}

/** Σ max(left · e_i, right · e_i), with left ≤ 0 ≤ right. Its prox is soft thresholding. */
export class Hinge implements ConvexFunction {
  readonly traits = POLYHEDRAL;

  constructor(
    readonly size: number,
    private readonly left: number,
    private readonly right: number,
  ) {}

  value(point: Float64Array): number {
    return sumOfPlainHinges(this.size, point, this.left, this.right);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    const left = step * this.left;
    const right = step * this.right;
    if (this.size >= KERNEL_SIZE) return kernels().shrink(this.size, address(point), 0, left, right, address(out));
    for (let i = 0; i < this.size; i++) out[i] = Math.min(Math.max(point[i] - right, 0), point[i] - left);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    kernels().shrink(this.size, address(point), address(steps), this.left, this.right, address(out));
  }

  proxDerivative(point: Float64Array, steps: Float64Array, arena: Arena): ProxDerivative {
    const follows = (i: number): boolean => point[i] > steps[i] * this.right || point[i] < steps[i] * this.left;
    return followingEntries(this.size, follows, arena);
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }
}
