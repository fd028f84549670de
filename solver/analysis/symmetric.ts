import { largestEigenvalue, type SymmetricProduct } from "../admm/paper/largest-eigenvalue";
import { denseIn } from "../linalg/dense";
import { type Arena, withArena } from "../linalg/heap";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import type { DenseMatrix } from "../model/matrix";
import type { Quantity } from "./finding";

/** Up to this order a whole symmetric spectrum takes well under a second. */
export const LARGEST_SYMMETRIC_ORDER = 800;
/** An eigenvalue below this share of the largest is taken for zero. */
export const NULL_SHARE = 1e-13;

/** The matrix of a linear map, a column at a time. `product` writes into zeros. */
export function matrixOf(size: number, product: SymmetricProduct, arena: Arena): DenseMatrix {
  const matrix = denseIn(arena, size, size);
  const axis = arena.vector(size);
  for (let j = 0; j < size; j++) {
    axis[j] = 1;
    product(axis, matrix.values.subarray(j * size, (j + 1) * size));
    axis[j] = 0;
  }
  return matrix;
}

/** Rising. */
export function eigenvaluesOf(size: number, product: SymmetricProduct): number[] {
  return withArena((arena) => {
    const eigen = new SymmetricEigen(size, arena);
    eigen.eigenvaluesOnly(matrixOf(size, product, arena).values);
    return [...eigen.eigenvalues];
  });
}

/** The largest eigenvalue of a positive semidefinite matrix. */
export function normOf(size: number, product: SymmetricProduct): Quantity {
  const isExact = size <= LARGEST_SYMMETRIC_ORDER;
  return { value: isExact ? eigenvaluesOf(size, product)[size - 1] : largestEigenvalue(size, product), isExact };
}
