import { extremeEigenvalues } from "../../cones/semidefinite";
import { type Atom, SYMMETRIC_MATRIX } from "../atom";
import { single, symmetricEntries, times } from "../cone-form";

export const lambdaMin: Atom = {
  name: "lambda_min",
  summary: "The smallest eigenvalue of a symmetric matrix.",
  formula: "min λᵢ(S)",
  parameters: [SYMMETRIC_MATRIX],
  takes: "symmetric matrix",
  curvature: () => "concave",
  sign: () => "unknown",
  monotonicity: () => "neither",
  value: (_call, { rows, values }) => extremeEigenvalues(rows, values).least,
  /** The greatest t for which S − tI is semidefinite. */
  coneForm(form, _call, { rows: order, entries }) {
    const result = single(form.variable());
    const shifted = symmetricEntries(order, (i, j) => {
      const entry = single(entries[i + j * order]);
      return [...entry, ...(i === j ? times(-1, result) : [])];
    });
    form.inCone({ kind: "semidefinite", order }, shifted);
    return result;
  },
};
