import { singularValues } from "../../linalg/singular-values";
import { type Atom, LIKE_A_NORM } from "../atom";
import { single, symmetricEntries } from "../cone-form";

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
};
