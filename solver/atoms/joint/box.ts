import type { Arena } from "../../linalg/heap";
import { clamp } from "../../linalg/vector";
import { type ConvexFunction, KERNEL_SIZE, POLYHEDRAL, type Recession } from "../convex-function";
import { isAll } from "./picks";

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export function isBounded({ lower, upper }: Bounds): boolean {
  return !isAll(lower, -Infinity) || !isAll(upper, Infinity);
}

/** The nearest speed at which entry i can move for ever without leaving its bounds. */
export function recedingEntry({ lower, upper }: Bounds, i: number, speed: number): number {
  return (speed > 0 ? upper[i] < Infinity : lower[i] > -Infinity) ? 0 : speed;
}

/** The indicator of lower ≤ x ≤ upper. Without bounds it is the zero function. */
export class Box implements ConvexFunction {
  readonly traits = POLYHEDRAL;
  readonly size: number;
  private readonly bounds: Bounds | undefined;

  constructor(bounds: Bounds, arena: Arena) {
    this.size = bounds.lower.length;
    if (isBounded(bounds)) this.bounds = this.size < KERNEL_SIZE ? bounds : residentBounds(bounds, arena);
  }

  value(): number {
    return 0;
  }

  prox(point: Float64Array, _step: unknown, out: Float64Array): void {
    if (!this.bounds) return out.set(point);
    const { lower, upper } = this.bounds;
    if (this.size >= KERNEL_SIZE) return clamp(point, lower, upper, out);
    for (let i = 0; i < this.size; i++) out[i] = Math.min(Math.max(point[i], lower[i]), upper[i]);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    this.prox(point, steps, out);
  }

  recession(direction: Float64Array): Recession {
    let offDomain = 0;
    for (let i = 0; this.bounds && i < this.size; i++) {
      offDomain = Math.max(offDomain, Math.abs(direction[i] - recedingEntry(this.bounds, i, direction[i])));
    }
    return { slope: 0, offDomain };
  }
}

export function residentBounds({ lower, upper }: Bounds, arena: Arena): Bounds {
  return { lower: arena.adopt(lower), upper: arena.adopt(upper) };
}
