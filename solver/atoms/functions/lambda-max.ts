import { extremeEigenvalues } from "../../cones/semidefinite";
import { type Atom, SYMMETRIC_MATRIX } from "../atom";
import { single, symmetricEntries, times } from "../cone-form";

export const lambdaMax: Atom = {
  name: "lambda_max",
  summary: "The largest eigenvalue of a symmetric matrix.",
  formula: "max λᵢ(S)",
  parameters: [SYMMETRIC_MATRIX],
  takes: "symmetric matrix",
  curvature: () => "convex",
  sign: () => "unknown",
  monotonicity: () => "neither",
  value: (_call, { rows, values }) => extremeEigenvalues(rows, values).greatest,
  /** The least t for which tI − S is semidefinite. */
  coneForm(form, _call, { rows: order, entries }) {
    const result = single(form.variable());
    const shifted = symmetricEntries(order, (i, j) => {
      const entry = single(entries[i + j * order]);
      return [...(i === j ? result : []), ...times(-1, entry)];
    });
    form.inCone({ kind: "semidefinite", order }, shifted);
    return result;
  },
};
