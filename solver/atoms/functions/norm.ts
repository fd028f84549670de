import { largestMagnitude } from "../../linalg/subsets";
import { formatNumber } from "../../model/naming";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { single, times } from "../cone-form";
import { exponentOf } from "./power";

/** Only for a finite p above 1. The norms for 1, 2 and ∞ have atoms of their own. */
export const norm: Atom = {
  name: "norm",
  summary: "The p-norm of a vector.",
  formula: "(Σ |eᵢ|ᵖ)^(1/p)",
  parameters: [ANY_EXPRESSION, { name: "p", description: "At least 1, or inf.", constant: "number" }],
  takes: "vector",
  ...LIKE_A_NORM,
  fault(call) {
    const message = `The p of norm must be at least 1, or inf, but this is ${formatNumber(exponentOf(call))}.`;
    return exponentOf(call) >= 1 ? undefined : { parameter: "p", message };
  },
  value(call, { values }) {
    // Dividing by the largest magnitude keeps the powers from overflowing.
    const unit = largestMagnitude(values) || 1;
    const p = exponentOf(call);
    return unit * values.reduce((total, entry) => total + Math.abs(entry / unit) ** p, 0) ** (1 / p);
  },
  /** The least t that can be cut into shares with |e_i|^p ≤ share_i · t^(p − 1). */
  coneForm(form, call, { entries }) {
    const result = single(form.variable());
    const shares = Array.from(entries).flatMap((entry) => {
      const share = single(form.variable());
      form.inCone({ kind: "power", exponent: 1 / exponentOf(call) }, [share, result, single(entry)]);
      return share;
    });
    form.bound([...shares, ...times(-1, result)], 0, 0);
    return result;
  },
};
