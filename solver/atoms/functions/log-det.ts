import { withArena } from "../../linalg/heap";
import { type Atom, SYMMETRIC_MATRIX } from "../atom";
import { type Combination, diagonalRoots, ONE, single, symmetricEntries } from "../cone-form";
import { symmetricSpectral } from "../joint/symmetric-spectral";

const ALONE = { nuclearWeight: 0, isInCone: false };

export const logDet: Atom = {
  name: "log_det",
  summary: "The logarithm of the determinant.",
  formula: "log det S, for a symmetric positive definite S",
  parameters: [SYMMETRIC_MATRIX],
  takes: "symmetric matrix",
  curvature: () => "concave",
  sign: () => "unknown",
  monotonicity: () => "neither",
  domain: () => "definite",
  value: (_call, { rows, values }) =>
    withArena((arena) => -symmetricSpectral(rows, { ...ALONE, logDetWeight: 1 }, arena).value(arena.adopt(values))),
  /** The greatest Σ log Z_jj over the lower triangular Z for which [S, Z; Z', diag(Z)] is semidefinite. */
  coneForm(form, _call, matrix) {
    const { rows: n, entries } = matrix;
    const roots = diagonalRoots(form, matrix);
    const pivots = Array.from({ length: n }, () => single(form.variable()));
    const whole = symmetricEntries(2 * n, (i, j): Combination => {
      if (j < n) return [[entries[i + j * n], 1 / (roots[i] * roots[j])]];
      if (i === j || i === j - n) return pivots[j - n];
      return i < n && i > j - n ? single(form.variable()) : [];
    });
    form.inCone({ kind: "semidefinite", order: 2 * n }, whole);
    return pivots.flatMap((pivot, j): Combination => {
      const logarithm = single(form.variable());
      form.inCone({ kind: "exponential" }, [logarithm, single(ONE), pivot]);
      return [...logarithm, [ONE, 2 * Math.log(roots[j])]];
    });
  },
  term: {
    create: ({ weight }, [order = 1], arena) => symmetricSpectral(order, { ...ALONE, logDetWeight: weight }, arena),
    isSmooth: false,
    isPiecewiseQuadratic: false,
    isCoercive: false,
    far: () => ({ kind: "sinking" }),
    spectrum: "logarithms",
  },
};
