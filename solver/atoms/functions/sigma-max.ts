import type { Arena } from "../../linalg/heap";
import { singularValues } from "../../linalg/singular-values";
import { SingularLayers } from "../../linalg/spectral/singular-layers";
import { combine, fill, normInf } from "../../linalg/vector";
import { type Atom, LIKE_A_NORM } from "../atom";
import { single, symmetricEntries } from "../cone-form";
import type { ConvexFunction } from "../convex-function";
import { waterLevel } from "../water-level";

export const sigmaMax: Atom = {
  name: "sigma_max",
  summary: "The largest singular value, which is the spectral norm.",
  formula: "max σᵢ(E)",
  parameters: [{ name: "E", description: "An affine or constant matrix." }],
  takes: "matrix",
  ...LIKE_A_NORM,
  monotonicity: () => "neither",
  value: (_call, matrix) => singularValues(matrix)[0],
  /** The least t for which [tI, E; E', tI] is semidefinite. */
  coneForm(form, _call, { rows, cols, entries }) {
    const result = single(form.variable());
    if (Math.min(rows, cols) === 1) {
      form.inCone({ kind: "second-order", size: 1 + entries.length }, [result, ...Array.from(entries, single)]);
      return result;
    }
    const whole = symmetricEntries(rows + cols, (i, j) => {
      if (i < rows && j >= rows) return single(entries[i + (j - rows) * rows]);
      return i === j ? result : [];
    });
    form.inCone({ kind: "semidefinite", order: rows + cols }, whole);
    return result;
  },
  term: {
    create: ({ weight }, [rows = 1, cols = 1], arena) => largestSingularValue(rows, cols, weight, arena),
    isSmooth: false,
    isPiecewiseQuadratic: false,
    isCoercive: true,
    far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
    degree: 1,
  },
};

/** weight · ‖E‖₂. Its prox brings the largest singular values down to one level, by weight · step in all. */
function largestSingularValue(rows: number, cols: number, weight: number, arena: Arena): ConvexFunction {
  const layers = new SingularLayers(rows, cols, arena);
  const value = (point: Float64Array): number => {
    layers.decompose(point, 0);
    return weight * normInf(layers.values);
  };
  return {
    size: rows * cols,
    traits: { errorBound: Math.min(rows, cols) === 1 ? "group-norm" : "none", strictlyConvex: false },
    value,
    prox(point, step, out) {
      layers.decompose(point, 0);
      const level = waterLevel(layers.values, weight * step, 0);
      if (level === 0) return fill(0, out);
      layers.decompose(point, level, out);
      combine(1, point, -1, out, out);
    },
    recession: (direction) => ({ slope: value(direction), offDomain: 0 }),
  };
}
