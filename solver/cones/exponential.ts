import { ThreeEntries } from "./three-entries";

/** Beyond this ratio x / y, the cone's surface cannot be told from a flat face in double precision. */
const FLAT_RATIO = 60;

/**
 * (x, y, z) with y · exp(x / y) ≤ z. A point outside both it and its polar is a · (ρ, 1, e^ρ) + b · (1, 1 − ρ, −e^−ρ)
 * with a, b > 0, whose parts lie on the two cones and at right angles. Its x and y give a and b for each ρ, and its z
 * is then an equation for ρ (Friberg).
 */
export class Exponential extends ThreeEntries {
  protected shortfall(x: number, y: number, z: number): number {
    if (y > 0) return y * Math.exp(x / y) - z;
    return y === 0 && x <= 0 ? -z : Infinity;
  }

  protected projectPoint(): void {
    const { x, y, z } = this;
    if (x <= 0 && y <= 0) return this.moveTo(x, 0, Math.max(z, 0));
    if (x > 0 && x * Math.exp(y / x - 1) <= -z) return this.moveTo(0, 0, 0);
    // Between these, a and b are positive.
    const low = x > 0 ? 1 - y / x : -Infinity;
    const high = y > 0 ? x / y : Infinity;
    if (low >= FLAT_RATIO) return this.moveTo(0, 0, Math.max(z, 0));
    if (high <= -FLAT_RATIO) return this.moveTo(x, y, y * Math.exp(high));
    const start = Math.min(Math.max(0, low), high);
    const ratio = this.findRoot(Math.max(low, -FLAT_RATIO), Math.min(high, FLAT_RATIO), start);
    const growth = Math.exp(ratio);
    const spread = ratio * (ratio - 1) + 1;
    // Where e^ρ is large, the direct formula for a has cancelled, and z gives it better.
    const a = ratio > 0 ? (z + (x - ratio * y) / spread / growth) / growth : ((ratio - 1) * x + y) / spread;
    if (a > 0) this.moveTo(a * ratio, a, a * growth);
    else this.moveTo(0, 0, 0);
  }

  protected equation(ratio: number): number {
    const { x, y, z } = this;
    const growth = Math.exp(ratio);
    const spread = ratio * (ratio - 1) + 1;
    const height = (((ratio - 1) * x + y) * growth - (x - ratio * y) / growth) / spread;
    this.slope = ((ratio * x + y) * growth + (x + (1 - ratio) * y) / growth - (2 * ratio - 1) * height) / spread;
    return height - z;
  }
}

/** The point e with −∇f(e) = e, which is inside both the cone and its dual. */
export const EXPONENTIAL_CENTRE = [-0.8278383990656786, 0.8051020015847954, 1.290927709856958];
