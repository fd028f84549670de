import { identity, toDense } from "../../model/matrix";
import { type Atom, LIKE_A_NORM, SYMMETRIC_MATRIX } from "../atom";
import { ONE, single } from "../cone-form";
import { inverseFormCone, inverseFormValue } from "../inverse-form";

export const trInv: Atom = {
  name: "tr_inv",
  summary: "The trace of the inverse.",
  formula: "trace S⁻¹, for a symmetric positive definite S",
  parameters: [SYMMETRIC_MATRIX],
  takes: "symmetric matrix",
  ...LIKE_A_NORM,
  monotonicity: () => "neither",
  domain: () => "definite",
  value: (_call, matrix) => inverseFormValue(matrix, toDense(identity(matrix.rows)).values),
  coneForm: (form, _call, matrix) => inverseFormCone(form, matrix, matrix.rows, (i, j) => (i === j ? single(ONE) : [])),
};
