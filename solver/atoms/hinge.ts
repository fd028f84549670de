import { address } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { type ConvexFunction, KERNEL_SIZE, POLYHEDRAL, type Recession } from "./convex-function";

/** The slopes below and above zero of the terms that are sums of hinges: |e_i| and max(e_i, 0). */
export const HINGE_SLOPES = { norm1: { left: -1, right: 1 }, pos: { left: 0, right: 1 } } as const;

/** Σ max(left · e_i, right · e_i), with left ≤ 0 ≤ right. Its prox is soft thresholding. */
export class Hinge implements ConvexFunction {
  readonly traits = POLYHEDRAL;

  constructor(
    readonly size: number,
    private readonly left: number,
    private readonly right: number,
  ) {}

  value(point: Float64Array): number {
    let positive = 0;
    let negative = 0;
    for (let i = 0; i < this.size; i++) {
      const magnitude = Math.abs(point[i]);
      positive += magnitude + point[i];
      negative += magnitude - point[i];
    }
    return (this.right * positive - this.left * negative) / 2;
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

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }
}
