import { dot, normInf, scaleInto } from "../linalg/vector";
import { type ConvexFunction, type Recession, type Smoothness, STRICTLY_CONVEX } from "./convex-function";

/** weight · Σ e_i² */
export class SumSquares implements ConvexFunction, Smoothness {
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
