import { address, type Arena, withArena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { PositivePart } from "../linalg/spectral/positive-part";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import type { LikeCones } from "./convex-set";

/** The positive semidefinite matrices. Among the symmetric ones, it is its own dual. */
export class Semidefinite implements LikeCones {
  /** A set that is only checked never needs these. Each matrix keeps a warm start of its own. */
  private symmetric: Float64Array | undefined;
  private readonly positiveParts: PositivePart[] = [];

  constructor(
    private readonly order: number,
    private readonly arena: Arena,
  ) {}

  project(points: Float64Array): void {
    const { order, arena } = this;
    const symmetric = (this.symmetric ??= arena.vector(order * order));
    for (let k = 0; k * symmetric.length < points.length; k++) {
      const matrix = address(points) + k * symmetric.byteLength;
      kernels().symmetricPart(order, matrix, address(symmetric));
      (this.positiveParts[k] ??= new PositivePart(order, arena)).project(symmetric);
      kernels().scaleInto(symmetric.length, 1, address(symmetric), matrix);
    }
  }

  projectDual(points: Float64Array): void {
    this.project(points);
  }

  /** How far the least eigenvalue is below zero, over floor + the largest. */
  violation(points: Float64Array, _sizes: Float64Array, floor: number, at: number): number {
    const { least, greatest } = extremeEigenvalues(this.order, points.subarray(at, at + this.order ** 2));
    return least >= 0 ? 0 : -least / (floor + Math.max(0, greatest));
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
