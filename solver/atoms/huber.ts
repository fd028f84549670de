import { norm1 } from "../linalg/vector";
import type { ConvexFunction, FunctionTraits, Recession, Smoothness } from "./convex-function";

/** weight · Σ huber(e_i), where huber(t) is t² for |t| ≤ M and 2M|t| − M² beyond. */
export class Huber implements ConvexFunction, Smoothness {
  /** It is linear beyond the threshold, so not strictly convex. */
  readonly traits: FunctionTraits = { errorBound: "none", strictlyConvex: false };
  readonly smooth: Smoothness = this;
  readonly quadratic = false;

  constructor(
    readonly size: number,
    private readonly weight: number,
    private readonly threshold: number,
  ) {}

  value(point: Float64Array): number {
    let total = 0;
    for (let i = 0; i < this.size; i++) {
      const clipped = this.clip(point[i]);
      total += clipped * (2 * point[i] - clipped);
    }
    return this.weight * total;
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = this.proxOf(point[i], step);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = this.proxOf(point[i], steps[i]);
  }

  recession(direction: Float64Array): Recession {
    return { slope: 2 * this.weight * this.threshold * norm1(direction), offDomain: 0 };
  }

  gradient(point: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = 2 * this.weight * this.clip(point[i]);
  }

  hessianTimes(point: Float64Array, direction: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) {
      out[i] = Math.abs(point[i]) <= this.threshold ? 2 * this.weight * direction[i] : 0;
    }
  }

  lipschitz(): number {
    return 2 * this.weight;
  }

  strongConvexity(): number {
    return 0;
  }

  private clip(entry: number): number {
    return Math.max(-this.threshold, Math.min(this.threshold, entry));
  }

  private proxOf(entry: number, step: number): number {
    const curvature = 2 * this.weight * step;
    const inner = entry / (1 + curvature);
    return Math.abs(inner) <= this.threshold ? inner : entry - Math.sign(entry) * curvature * this.threshold;
  }
}
