import { type Atom, LIKE_A_NORM, SYMMETRIC_MATRIX } from "../atom";
import { single } from "../cone-form";
import { inverseFormCone, inverseFormValue } from "../inverse-form";

export const matrixFrac: Atom = {
  name: "matrix_frac",
  summary: "The quadratic form of a matrix's inverse.",
  formula: "e' S⁻¹ e, or its trace if e is a matrix, for a positive definite S",
  parameters: [
    { name: "e", description: "A vector or matrix, affine or constant, with as many rows as S." },
    { ...SYMMETRIC_MATRIX, takes: "symmetric matrix" },
  ],
  takes: "matrix",
  ...LIKE_A_NORM,
  monotonicity: () => "neither",
  domain: (_call, index) => (index === 1 ? "semidefinite" : undefined),
  fault(_call, [[rows = 1], [order = 1]]) {
    const message = `matrix_frac needs e to have as many rows as S, but e has ${rows} and S has ${order}.`;
    return rows === order ? undefined : { parameter: "e", message };
  },
  value: (_call, { values }, matrix) => inverseFormValue(matrix, values),
  coneForm: (form, _call, { rows, cols, entries }, matrix) =>
    inverseFormCone(form, matrix, cols, (i, j) => single(entries[i + j * rows])),
};
