import { address, type Arena, withArena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { PositivePart } from "../linalg/spectral/positive-part";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import { scaleInto } from "../linalg/vector";
import type { SingleCone } from "./convex-set";

/** The positive semidefinite matrices. Among the symmetric ones, it is its own dual. */
export class Semidefinite implements SingleCone {
  /** A set that is only checked never needs these. */
  private room: { symmetric: Float64Array; positivePart: PositivePart } | undefined;

  constructor(
    private readonly order: number,
    private readonly arena: Arena,
  ) {}

  project(point: Float64Array): void {
    const { order, arena } = this;
    this.room ??= { symmetric: arena.vector(order * order), positivePart: new PositivePart(order, arena) };
    const { symmetric, positivePart } = this.room;
    kernels().symmetricPart(order, address(point), address(symmetric));
    positivePart.project(symmetric);
    scaleInto(1, symmetric, point);
  }

  projectDual(point: Float64Array): void {
    this.project(point);
  }

  /** How far the least eigenvalue is below zero, over floor + the largest. */
  violation(point: Float64Array, _sizes: Float64Array, floor: number): number {
    const { least, greatest } = extremeEigenvalues(this.order, point);
    return Math.max(0, -least) / (floor + Math.max(0, greatest));
  }
}

/** Only the lower triangle is read. */
export function extremeEigenvalues(order: number, matrix: Float64Array): { least: number; greatest: number } {
  return withArena((arena) => {
    const eigen = new SymmetricEigen(order, arena);
    eigen.eigenvaluesOnly(matrix);
    return { least: eigen.eigenvalues[0], greatest: eigen.eigenvalues[order - 1] };
  });
}
