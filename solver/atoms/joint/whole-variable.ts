import type { Arena } from "../../linalg/heap";
import type { Term, Variable } from "../../model/problem";
import type { ConvexFunction } from "../convex-function";
import { singularValueSum } from "../functions/nuclear-norm";
import { createFunction, traitsOf } from "../terms";
import { uniformScale } from "./picks";
import { OnSymmetric } from "./symmetric";
import { symmetricSpectral } from "./symmetric-spectral";

/** A function of one variable, and the terms that it stands for. */
export interface Joint {
  function: ConvexFunction;
  terms: Term[];
}

/** The variable's semidefinite cone and its terms that depend only on its spectrum, with its symmetry. */
export function spectralJoint(variable: Variable, terms: Term[], arena: Arena): Joint | undefined {
  const [rows = 1, cols = 1] = variable.shape;
  const sums = terms.filter((term) => traitsOf(term).spectrum === "sum" && (term.argument.shape[0] ?? 1) === rows);
  const nuclear = normsOfMultiples(sums);
  if (!variable.symmetric) {
    if (nuclear.terms.length === 0) return undefined;
    return { function: singularValueSum(rows, cols, nuclear.weight, arena), terms: nuclear.terms };
  }
  const logDets = terms.filter((term) => traitsOf(term).spectrum === "logarithms" && uniformScale(term.argument) === 1);
  const taken = [...logDets, ...nuclear.terms];
  const isInCone = variable.cone !== undefined;
  if (taken.length === 0 && !isInCone) return undefined;
  const logDetWeight = logDets.reduce((total, term) => total + term.weight, 0);
  const weights = { logDetWeight, nuclearWeight: nuclear.weight, isInCone };
  return { function: symmetricSpectral(rows, weights, arena), terms: taken };
}

/** The terms that are one norm of the whole variable, with its symmetry. */
export function normJoint(variable: Variable, terms: Term[], arena: Arena): Joint | undefined {
  const wholes = terms.filter((term) => traitsOf(term).isSymmetricNorm && !term.function.groups);
  const call = wholes.at(0)?.function;
  const norms = normsOfMultiples(
    wholes.filter(({ function: { atom, number } }) => atom === call?.atom && number === call.number),
  );
  if (!call || norms.terms.length === 0) return undefined;
  const norm = createFunction({ function: call, weight: norms.weight }, variable.shape, arena);
  const [order = 1] = variable.shape;
  return { function: variable.symmetric ? new OnSymmetric(order, norm, arena) : norm, terms: norms.terms };
}

/** A ball that holds the whole variable. As its own function, it gives the variable exact zeros. */
export function ballJoint({ shape, symmetric }: Variable, terms: Term[], arena: Arena): Joint | undefined {
  const isWhole = ({ argument }: Term): boolean => argument.shape[0] === shape[0] && uniformScale(argument) === 1;
  const ball = symmetric ? undefined : terms.find((term) => traitsOf(term).isIndicator && isWhole(term));
  return ball && { function: createFunction(ball, shape, arena), terms: [ball] };
}

/** Σ w‖σx‖ = (Σ w|σ|) · ‖x‖ */
function normsOfMultiples(terms: Term[]): { terms: Term[]; weight: number } {
  const sum = { terms: [] as Term[], weight: 0 };
  for (const term of terms) {
    const scale = uniformScale(term.argument);
    if (!scale) continue;
    sum.terms.push(term);
    sum.weight += term.weight * Math.abs(scale);
  }
  return sum;
}
