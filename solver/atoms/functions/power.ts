import type { AtomCall } from "../../model/problem";
import { ANY_EXPRESSION, type Atom, type Domain, LIKE_A_NORM } from "../atom";
import { inUnits, ONE, single, times } from "../cone-form";
import { curvedTerm, powerEntry } from "../entry-prox";

export const power: Atom = {
  name: "power",
  summary: "Each entry to a constant power.",
  formula: "eᵖ, for e ≥ 0 unless p is 2, 4, 8, …, and for e > 0 if p < 0",
  parameters: [ANY_EXPRESSION, { name: "p", description: "The exponent, a constant.", constant: "number" }],
  takes: "entries",
  curvature: (call) => (isConcave(call) ? "concave" : "convex"),
  sign: () => "nonnegative",
  monotonicity(call, signs, index) {
    if (exponentOf(call) < 0) return "falling";
    if (isConcave(call)) return "rising";
    // Below zero an odd power is infinite, so it does not rise through zero: (‖x‖ − 1)³ is not convex.
    return domainOf(call) && signs[0] !== "nonnegative" ? "neither" : LIKE_A_NORM.monotonicity(call, signs, index);
  },
  domain: domainOf,
  fault(call) {
    const message = "The exponent of power cannot be 0 or 1 here. Write 1, or the expression itself.";
    return exponentOf(call) === 0 || exponentOf(call) === 1 ? { parameter: "p", message } : undefined;
  },
  value(call, entry) {
    if (entry < 0 && domainOf(call)) return isConcave(call) ? -Infinity : Infinity;
    return Math.abs(entry) ** exponentOf(call);
  },
  coneForm(form, call, column) {
    const [entry, unit] = inUnits(form, column);
    const [p, one, result] = [exponentOf(call), single(ONE), single(form.variable())];
    if (p < 0) form.inCone({ kind: "power", exponent: 1 / (1 - p) }, [result, entry, one]);
    else if (p < 1) form.inCone({ kind: "power", exponent: p }, [entry, one, result]);
    else form.inCone({ kind: "power", exponent: 1 / p }, [result, one, entry]);
    if (p > 1 && domainOf(call)) form.bound(entry, 0, Infinity);
    return times(unit ** p, result);
  },
  term: curvedTerm((call) => powerEntry(exponentOf(call), !domainOf(call))),
};

export function exponentOf({ number = 2 }: AtomCall): number {
  return number;
}

function isConcave(call: AtomCall): boolean {
  return exponentOf(call) > 0 && exponentOf(call) < 1;
}

/** As in CVXPY, only a power of two takes negative entries. */
function domainOf(call: AtomCall): Domain | undefined {
  const p = exponentOf(call);
  if (p < 0) return "positive";
  return p > 1 && Number.isInteger(Math.log2(p)) ? undefined : "nonnegative";
}
