import { normInf } from "../linalg/vector";
import { type ConvexFunction, POLYHEDRAL, type Recession } from "./convex-function";

/** weight · max |e_i| */
export class NormInf implements ConvexFunction {
  readonly traits = POLYHEDRAL;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    return this.weight * normInf(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    const level = this.levelThatCuts(point, this.weight * step);
    for (let i = 0; i < this.size; i++) out[i] = level === 0 ? 0 : Math.max(-level, Math.min(level, point[i]));
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }

  /**
   * The θ ≥ 0 with Σ max(|v_i| − θ, 0) = amount, or 0 if there is none. The sum is convex and piecewise linear in θ, so
   * Newton's method rises to it in finitely many steps.
   */
  private levelThatCuts(point: Float64Array, amount: number): number {
    for (let level = 0; ;) {
      let total = 0;
      let count = 0;
      for (let i = 0; i < this.size; i++) {
        const magnitude = Math.abs(point[i]);
        if (magnitude < level) continue;
        total += magnitude;
        count++;
      }
      const next = (total - amount) / count;
      if (!(next > level)) return Math.max(level, next);
      level = next;
    }
  }
}
