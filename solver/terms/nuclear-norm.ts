import type { Arena } from "../linalg/heap";
import { SingularLayers } from "../linalg/spectral/singular-layers";
import { norm1 } from "../linalg/vector";
import type { ConvexFunction } from "./convex-function";

/**
 * weight · ‖X‖*, the sum of the singular values. Its prox lowers each of them by weight · step, stopping at zero, and
 * is accurate to about 1e-12 · ‖X‖₂ whatever its warm start.
 */
export function nuclearNorm(rows: number, cols: number, weight: number, arena: Arena): ConvexFunction {
  const layers = new SingularLayers(rows, cols, arena);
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
    recession: (direction) => ({ slope: value(direction), offDomain: 0 }),
  };
}
