import type { Arena } from "../linalg/heap";
import { SingularLayers } from "../linalg/spectral/singular-layers";
import { norm1 } from "../linalg/vector";
import type { ConvexFunction } from "./convex-function";

/** The approximate prox cuts the error of its warm start to this fraction. */
const REDUCTION = 0.03;
/** It is exact this often, so a singular value that the warm start cannot see is not missed for long. */
const EXACT_EVERY = 10;

/**
 * weight · ‖X‖*, the sum of the singular values. Its prox lowers each of them by weight · step, stopping at zero, and
 * is accurate to about 1e-12 · ‖X‖₂ whatever its warm start.
 */
export function nuclearNorm(rows: number, cols: number, weight: number, arena: Arena): ConvexFunction {
  const layers = new SingularLayers(rows, cols, arena);
  let approximations = 0;
  const value = (point: Float64Array): number => {
    layers.decompose(point, 0);
    return weight * norm1(layers.values);
  };
  return {
    size: rows * cols,
    // Of one row or column it is the Euclidean norm.
    traits: { errorBound: Math.min(rows, cols) === 1 ? "group-norm" : "none", strictlyConvex: false },
    value,
    prox: (point, step, out) => layers.decompose(point, weight * step, out),
    approximateProx: (point, step, out) =>
      layers.decompose(point, weight * step, out, ++approximations % EXACT_EVERY === 0 ? 0 : REDUCTION),
    recession: (direction) => ({ slope: value(direction), offDomain: 0 }),
  };
}
