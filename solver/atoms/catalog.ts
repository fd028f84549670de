import type { TermFunction } from "../model/problem";

const FORMULAS: Record<TermFunction["kind"], string> = {
  sum_squares: "Σ eᵢ², with no factor ½",
  quad_form: "e'Pe, for a symmetric positive semidefinite P",
  logistic: "Σ log(1 + exp eᵢ)",
  huber: "Σ h(eᵢ), where h(t) = t² for |t| ≤ M, else 2M|t| − M²",
  norm1: "Σ |eᵢ|",
  pos: "Σ max(eᵢ, 0)",
  norm2: "√(Σ eᵢ²)",
  norm_inf: "max |eᵢ|",
  group_norm: "Σ w_J ‖e_J‖₂ over the groups J",
  nuclear_norm: "Σ σᵢ(E), the sum of the singular values",
  neg_log_det: "−log det S, for a symmetric positive definite S",
};

/** The term's formula, as plain text. */
export function describeTerm(kind: TermFunction["kind"]): string {
  return FORMULAS[kind];
}
