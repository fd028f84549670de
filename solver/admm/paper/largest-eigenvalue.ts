import { withArena } from "../../linalg/heap";
import { spectralNorm } from "../../linalg/spectral-norm";
import { axpy, fill } from "../../linalg/vector";

/** Writes a symmetric matrix times v into `out`, which comes zeroed. */
export type SymmetricProduct = (v: Float64Array, out: Float64Array) => void;

/** Of a positive semidefinite matrix, as exactly as `spectralNorm` gives it. */
export function largestEigenvalue(size: number, product: SymmetricProduct): number {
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
