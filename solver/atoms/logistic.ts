import { type ConvexFunction, type Recession, type Smoothness, STRICTLY_CONVEX } from "./convex-function";

/** weight · Σ log(1 + exp e_i) */
export class Logistic implements ConvexFunction, Smoothness {
  readonly traits = STRICTLY_CONVEX;
  readonly smooth: Smoothness = this;
  readonly quadratic = false;

  constructor(
    readonly size: number,
    private readonly weight: number,
  ) {}

  value(point: Float64Array): number {
    let total = 0;
    for (let i = 0; i < this.size; i++) total += Math.max(point[i], 0) + Math.log1p(Math.exp(-Math.abs(point[i])));
    return this.weight * total;
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = proxOf(point[i], this.weight * step);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = proxOf(point[i], this.weight * steps[i]);
  }

  recession(direction: Float64Array): Recession {
    let total = 0;
    for (let i = 0; i < this.size; i++) total += Math.max(direction[i], 0);
    return { slope: this.weight * total, offDomain: 0 };
  }

  gradient(point: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = this.weight * sigmoid(point[i]);
  }

  hessianTimes(point: Float64Array, direction: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) {
      const tail = sigmoid(-Math.abs(point[i]));
      out[i] = this.weight * tail * (1 - tail) * direction[i];
    }
  }

  lipschitz(): number {
    return this.weight / 4;
  }

  strongConvexity(): number {
    return 0;
  }
}

function sigmoid(entry: number): number {
  return 1 / (1 + Math.exp(-entry));
}

/** Solves u + c · sigmoid(u) = v. Since sigmoid(u) = 1 − sigmoid(−u), a positive root mirrors a negative one. */
function proxOf(v: number, c: number): number {
  return v <= c / 2 ? negativeRoot(v, c) : -negativeRoot(c - v, c);
}

/** The left side is convex below zero, so Newton's method falls to the root from above without overshooting. */
function negativeRoot(v: number, c: number): number {
  let root = Math.min(v, 0);
  for (;;) {
    const slope = sigmoid(root);
    const fall = (root - v + c * slope) / (1 + c * slope * (1 - slope));
    root -= fall;
    // The error left is at most half the square of the last step.
    if (!(fall > 1e-8)) return root;
  }
}
