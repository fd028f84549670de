import { norm2 } from "../linalg/vector";
import type { ConvexFunction, Recession } from "./convex-function";
import { GROUP_NORM, shrinkFactor } from "./group-norm";

/** weight · ‖e‖₂, a group norm with one group. */
export class Norm2 implements ConvexFunction {
  readonly traits = GROUP_NORM;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    return this.weight * norm2(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    const factor = shrinkFactor(norm2(point), step * this.weight);
    // Adding zero turns −0 into 0.
    for (let i = 0; i < this.size; i++) out[i] = factor * point[i] + 0;
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }
}
