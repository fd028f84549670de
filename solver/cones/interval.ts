import { admitMultipliers, relativeViolation, worstEntry } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { clamp, KERNEL_SIZE, scaleInto } from "../linalg/vector";
import { isBounded } from "../linalg/bounds";
import type { Bounds } from "../model/cone";
import type { ConvexSet, Violation } from "./convex-set";

/** lower ≤ v ≤ upper. With equal ends it is an equation, and with infinite ones the whole space. */
export class Interval implements ConvexSet {
  readonly isEntrywise = true;
  readonly size: number;
  private readonly isWholeSpace: boolean;

  constructor(
    private readonly bounds: Bounds,
    arena: Arena,
  ) {
    this.size = bounds.lower.length;
    this.isWholeSpace = !isBounded(bounds);
    if (!this.isWholeSpace && this.size >= KERNEL_SIZE) this.bounds = residentBounds(bounds, arena);
  }

  project(point: Float64Array, out: Float64Array): void {
    const { lower, upper } = this.bounds;
    if (this.isWholeSpace) return this.size >= KERNEL_SIZE ? scaleInto(1, point, out) : out.set(point);
    if (this.size >= KERNEL_SIZE) return clamp(point, lower, upper, out);
    for (let i = 0; i < this.size; i++) out[i] = Math.min(Math.max(point[i], lower[i]), upper[i]);
  }

  projectDual(multipliers: Float64Array, out: Float64Array): void {
    admitMultipliers(multipliers, this.bounds.lower, this.bounds.upper, out);
  }

  projectDirection(direction: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = recedingEntry(this.bounds, i, direction[i]);
  }

  violation(point: Float64Array, sizes: Float64Array, floor: number): Violation {
    return worstViolation(this.bounds, point, sizes, floor);
  }
}

export function residentBounds({ lower, upper }: Bounds, arena: Arena): Bounds {
  return { lower: arena.adopt(lower), upper: arena.adopt(upper) };
}

/** The nearest speed at which entry i can move for ever without leaving its bounds. */
export function recedingEntry({ lower, upper }: Bounds, i: number, speed: number): number {
  return (speed > 0 ? upper[i] < Infinity : lower[i] > -Infinity) ? 0 : speed;
}

export function worstViolation(
  { lower, upper }: Bounds,
  point: Float64Array,
  sizes: Float64Array,
  floor: number,
): Violation {
  if (lower.length === 0) return { amount: 0, entry: 0 };
  const entry = worstEntry(point, lower, upper, sizes, floor);
  return { amount: relativeViolation(point[entry], lower[entry], upper[entry], floor + Math.abs(sizes[entry])), entry };
}
