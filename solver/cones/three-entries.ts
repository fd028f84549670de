import { findWorstThree, projectThrees } from "../linalg/generated/passes";
import type { LikeCones, Violation } from "./convex-set";

/**
 * Power cones |z| ≤ x^α · y^(1 − α), or for an α of 0 exponential cones y · exp(x / y) ≤ z.
 * solver/kernels/cones/three-entries.ts has the formulas.
 */
export class ThreeEntries implements LikeCones {
  constructor(private readonly alpha: number) {}

  project(points: Float64Array): void {
    projectThrees(this.alpha, false, points);
  }

  projectDual(points: Float64Array): void {
    projectThrees(this.alpha, true, points);
  }

  violation(points: Float64Array, sizes: Float64Array, floor: number): Violation {
    const worst = new Float64Array(2);
    findWorstThree(this.alpha, points, sizes, floor, worst);
    return { amount: worst[0], entry: worst[1] };
  }
}

/** The points e with −∇f(e) = e, which are inside both the cone and its dual. */
export const EXPONENTIAL_CENTRE = [-0.8278383990656786, 0.8051020015847954, 1.290927709856958];

export function powerCentre(exponent: number): number[] {
  return [Math.sqrt(1 + exponent), Math.sqrt(2 - exponent), 0];
}
