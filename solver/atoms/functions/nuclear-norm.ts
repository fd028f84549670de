import type { Arena } from "../../linalg/heap";
import { SingularLayers } from "../../linalg/spectral/singular-layers";
import { norm1 } from "../../linalg/vector";
import { singularValues } from "../../linalg/singular-values";
import { dense } from "../../model/matrix";
import { type Atom, LIKE_A_NORM } from "../atom";
import { type Combination, single, symmetricEntries } from "../cone-form";
import type { ConvexFunction } from "../convex-function";

/** The approximate prox cuts the error of its warm start to this fraction. */
const REDUCTION = 0.03;
/** It is exact this often, so a singular value that the warm start cannot see is not missed for long. */
const EXACT_EVERY = 10;

export const nuclearNorm: Atom = {
  name: "nuclear_norm",
  summary: "The sum of the singular values.",
  formula: "Σ σᵢ(E)",
  parameters: [{ name: "E", description: "An affine or constant matrix." }],
  takes: "matrix",
  ...LIKE_A_NORM,
  monotonicity: () => "neither",
  value: (_call, matrix) => singularValues(matrix).reduce((total, value) => total + value, 0),
  /** Half the trace of a semidefinite [U, E; E', V]. */
  coneForm(form, _call, { rows, cols, entries }) {
    const halfTrace: Combination[] = [];
    const whole = symmetricEntries(rows + cols, (i, j) => {
      if (i < rows && j >= rows) return single(entries[i + (j - rows) * rows]);
      const entry = form.variable();
      if (i === j) halfTrace.push([[entry, 0.5]]);
      return single(entry);
    });
    form.inCone({ kind: "semidefinite", order: rows + cols }, whole);
    return halfTrace.flat();
  },
  term: {
    create: ({ weight }, [rows = 1, cols = 1], arena) => singularValueSum(rows, cols, weight, arena),
    isSmooth: false,
    isPiecewiseQuadratic: false,
    isCoercive: true,
    far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
    magnitudes: (point, [rows = 1, cols = 1]) => singularValues(dense(rows, cols, point)),
    degree: 1,
    spectrum: "sum",
  },
};

/**
 * weight · ‖X‖*, the sum of the singular values. Its prox lowers each of them by weight · step, stopping at zero, and
 * is accurate to about 1e-12 · ‖X‖₂ whatever its warm start.
 */
export function singularValueSum(rows: number, cols: number, weight: number, arena: Arena): ConvexFunction {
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
