import { withArena } from "../../linalg/heap";
import { SymmetricEigen } from "../../linalg/symmetric-eigen";
import { forEachEntry, type Matrix, toDense } from "../../model/matrix";

/** Up to this order, the whole spectrum takes a fraction of a second. */
const LARGEST_DECOMPOSED = 1000;

export function diagonalOf(matrix: Matrix): Float64Array {
  const diagonal = new Float64Array(matrix.rows);
  if (matrix.kind === "dense") return diagonal.map((_, i) => matrix.values[i + i * matrix.rows]);
  forEachEntry(matrix, (i, j, value) => {
    if (i === j) diagonal[i] = value;
  });
  return diagonal;
}

export function isDiagonal(matrix: Matrix): boolean {
  if (matrix.kind === "dense") return matrix.values.every((value, at) => value === 0 || at % (matrix.rows + 1) === 0);
  let diagonal = true;
  forEachEntry(matrix, (i, j) => (diagonal &&= i === j));
  return diagonal;
}

/** Bounds on the eigenvalues of a positive semidefinite matrix: tight for a small or diagonal one, else Gershgorin's. */
export function eigenvalueRange(matrix: Matrix): { least: number; greatest: number } {
  const order = matrix.rows;
  if (order <= LARGEST_DECOMPOSED && !isDiagonal(matrix)) {
    return withArena((arena) => {
      const eigen = new SymmetricEigen(order, arena);
      eigen.eigenvaluesOnly(arena.copy(toDense(matrix).values));
      const greatest = eigen.eigenvalues[order - 1];
      const rounding = 8 * order * Number.EPSILON * greatest;
      return { least: Math.max(0, eigen.eigenvalues[0] - rounding), greatest: greatest + rounding };
    });
  }
  const radii = new Float64Array(order);
  let squares = 0;
  forEachEntry(matrix, (i, j, value) => {
    squares += value * value;
    if (i !== j) radii[j] += Math.abs(value);
  });
  const diagonal = diagonalOf(matrix);
  const least = diagonal.reduce((bound, entry, i) => Math.min(bound, entry - radii[i]), Infinity);
  const greatest = diagonal.reduce((bound, entry, i) => Math.max(bound, entry + radii[i]), 0);
  return { least: Math.max(0, least), greatest: Math.min(greatest, Math.sqrt(squares)) };
}
