import type { Arena } from "../../linalg/heap";
import { sizeOf, type Term, type TermFunction, type Variable } from "../../model/problem";
import type { ConvexFunction } from "../convex-function";
import { NormInf } from "../norm-inf";
import { nuclearNorm } from "../nuclear-norm";
import { symmetricSpectral } from "../symmetric-spectral";
import { uniformScale } from "./picks";
import { OnSymmetric } from "./symmetric";

/** A function of one variable, and the terms that it stands for. */
export interface Joint {
  function: ConvexFunction;
  terms: Term[];
}

/** The variable's semidefinite cone and its terms that depend only on its spectrum, with its symmetry. */
export function spectralJoint(variable: Variable, terms: Term[], arena: Arena): Joint | undefined {
  const [rows = 1, cols = 1] = variable.shape;
  const unreshaped = terms.filter(({ argument }) => (argument.shape[0] ?? 1) === rows);
  const nuclear = normsOfMultiples("nuclear_norm", unreshaped);
  if (!variable.symmetric) {
    if (nuclear.terms.length === 0) return undefined;
    return { function: nuclearNorm(rows, cols, nuclear.weight, arena), terms: nuclear.terms };
  }
  const logDets = terms.filter((term) => term.function.kind === "neg_log_det" && uniformScale(term.argument) === 1);
  const taken = [...logDets, ...nuclear.terms];
  if (taken.length === 0 && !variable.psd) return undefined;
  const logDetWeight = logDets.reduce((total, term) => total + term.weight, 0);
  const weights = { logDetWeight, nuclearWeight: nuclear.weight, psd: variable.psd };
  return { function: symmetricSpectral(rows, weights, arena), terms: taken };
}

/** The norm_inf terms of the whole variable, with its symmetry. */
export function normInfJoint(variable: Variable, terms: Term[], arena: Arena): Joint | undefined {
  const norms = normsOfMultiples("norm_inf", terms);
  if (norms.terms.length === 0) return undefined;
  const norm = new NormInf(sizeOf(variable.shape), norms.weight);
  const [order = 1] = variable.shape;
  return { function: variable.symmetric ? new OnSymmetric(order, norm, arena) : norm, terms: norms.terms };
}

/** Σ w‖σx‖ = (Σ w|σ|) · ‖x‖ */
function normsOfMultiples(kind: TermFunction["kind"], terms: Term[]): { terms: Term[]; weight: number } {
  const sum = { terms: [] as Term[], weight: 0 };
  for (const term of terms) {
    const scale = term.function.kind === kind ? uniformScale(term.argument) : undefined;
    if (!scale) continue;
    sum.terms.push(term);
    sum.weight += term.weight * Math.abs(scale);
  }
  return sum;
}
