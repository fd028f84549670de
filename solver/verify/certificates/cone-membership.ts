import type { Side } from "../../cones/barrier";
import { withArena } from "../../linalg/heap";
import { SymmetricEigen } from "../../linalg/symmetric-eigen";
import { type Cone, coneSize, type PlacedCone } from "../../model/cone";

/** A sum this small beside its terms is taken for zero: a certificate is exact for data that differs by this share. */
export const LEAK = 1e-12;
const MATRIX_TOLERANCE = 1e-9;

/**
 * Whether a cone's part of a vector lies in it, or for a multiplier in its dual. A large entry must excuse nothing in
 * another: near a cone's surface, a point that misses by a share ε of its length can miss by √ε in one entry.
 */
export function liesIn(vector: Float64Array, { first, cone }: PlacedCone, side: Side): boolean {
  const point = vector.subarray(first, first + coneSize(cone));
  if (cone.kind === "semidefinite") return isSemidefinite(point, cone.order);
  if (cone.kind === "second-order") return isInSecondOrder(point);
  const [x, y, z] = side === "slack" ? point : fromDual(cone, point);
  if (cone.kind === "power")
    return x >= 0 && y >= 0 && Math.abs(z) <= (1 + LEAK) * x ** cone.exponent * y ** (1 - cone.exponent);
  return y > 0 ? z > 0 && x <= y * (Math.log(z / y) + LEAK) : y === 0 && x <= 0 && z >= 0;
}

/** The linear map that takes the dual cone onto the cone. */
function fromDual(cone: Cone, [u, v, w]: Float64Array): number[] {
  return cone.kind === "power" ? [u / cone.exponent, v / (1 - cone.exponent), w] : [u - v, -u, w];
}

/** Clearly inside, unless u has one entry, which makes the condition linear. */
function isInSecondOrder(point: Float64Array): boolean {
  let [squares, count] = [0, 0];
  for (let i = 1; i < point.length; i++) {
    squares += (point[i] / point[0]) ** 2;
    count += Number(point[i] !== 0);
  }
  return count === 0 ? point[0] >= 0 : point[0] > 0 && squares <= (count === 1 ? 1 + LEAK : 1 - LEAK);
}

/** Of the symmetric part, scaled to a unit diagonal. */
function isSemidefinite(matrix: Float64Array, order: number): boolean {
  const entry = (i: number, j: number): number => (matrix[i + j * order] + matrix[j + i * order]) / 2;
  return withArena((arena) => {
    const scaled = arena.vector(order * order);
    for (let j = 0; j < order; j++) {
      for (let i = 0; i < order; i++) {
        if (entry(i, j) === 0) continue;
        if (!(entry(i, i) > 0 && entry(j, j) > 0)) return false;
        scaled[i + j * order] = entry(i, j) / (Math.sqrt(entry(i, i)) * Math.sqrt(entry(j, j)));
      }
    }
    const eigen = new SymmetricEigen(order, arena);
    eigen.eigenvaluesOnly(scaled);
    return eigen.eigenvalues[0] >= -MATRIX_TOLERANCE;
  });
}
