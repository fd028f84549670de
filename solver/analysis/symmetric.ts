import { largestEigenvalue, matrixOf, type Product } from "../methods/paper/products";
import { withArena } from "../linalg/heap";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import type { Quantity } from "./finding";

/** Up to this order a whole symmetric spectrum takes well under a second. */
export const LARGEST_SYMMETRIC_ORDER = 800;
/** An eigenvalue below this share of the largest is taken for zero. */
export const NULL_SHARE = 1e-13;

/** Rising. */
export function eigenvaluesOf(size: number, product: Product): number[] {
  return withArena((arena) => {
    const eigen = new SymmetricEigen(size, arena);
    eigen.eigenvaluesOnly(matrixOf(size, product, arena).values);
    return [...eigen.eigenvalues];
  });
}

/** The largest eigenvalue of a positive semidefinite matrix. */
export function normOf(size: number, product: Product): Quantity {
  const isExact = size <= LARGEST_SYMMETRIC_ORDER;
  return { value: isExact ? eigenvaluesOf(size, product)[size - 1] : largestEigenvalue(size, product), isExact };
}
