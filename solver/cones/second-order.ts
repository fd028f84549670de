import { address } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import type { LikeCones } from "./convex-set";

/** (t, u) with ‖u‖₂ ≤ t. It is its own dual. */
export class SecondOrder implements LikeCones {
  constructor(private readonly size: number) {}

  project(points: Float64Array): void {
    kernels().projectSecondOrder(points.length / this.size, this.size, address(points));
  }

  projectDual(points: Float64Array): void {
    this.project(points);
  }

  /** ‖u‖ − t, over the floor and the sizes of both. */
  violation(points: Float64Array, sizes: Float64Array, floor: number, at: number): number {
    const excess = radiusOf(points, at, this.size) - points[at];
    return excess <= 0 ? 0 : excess / (floor + Math.abs(sizes[at]) + radiusOf(sizes, at, this.size));
  }
}

/** ‖u‖ */
function radiusOf(points: Float64Array, at: number, size: number): number {
  let squares = 0;
  for (let i = at + 1; i < at + size; i++) squares += points[i] * points[i];
  return Math.sqrt(squares);
}
