import { denseIn } from "../../linalg/dense";
import { type Arena, withArena } from "../../linalg/heap";
import { spectralNorm } from "../../linalg/spectral-norm";
import { axpy, fill } from "../../linalg/vector";
import type { DenseMatrix } from "../../model/matrix";

/** Writes a square matrix times v into `out`, which comes zeroed. */
export type Product = (v: Float64Array, out: Float64Array) => void;

/** Of a positive semidefinite matrix, as exactly as `spectralNorm` gives it. */
export function largestEigenvalue(size: number, product: Product): number {
  return withArena((arena) => {
    const image = arena.vector(size);
    const addTo = (scale: number, v: Float64Array, out: Float64Array): void => {
      fill(0, image);
      product(v, image);
      axpy(scale, image, out);
    };
    return spectralNorm({ rows: size, cols: size, addTo, addTransposeTo: addTo });
  });
}

/** The matrix of a linear map, a column at a time. */
export function matrixOf(size: number, product: Product, arena: Arena): DenseMatrix {
  const matrix = denseIn(arena, size, size);
  const axis = arena.vector(size);
  for (let j = 0; j < size; j++) {
    axis[j] = 1;
    product(axis, matrix.values.subarray(j * size, (j + 1) * size));
    axis[j] = 0;
  }
  return matrix;
}
