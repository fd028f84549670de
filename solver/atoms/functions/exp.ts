import { ANY_EXPRESSION, type Atom } from "../atom";
import { ONE, single, times } from "../cone-form";
import { curvedTerm, logOmega } from "../entry-prox";

export const exp: Atom = {
  name: "exp",
  summary: "The exponential of each entry.",
  formula: "exp e",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "convex",
  sign: () => "nonnegative",
  monotonicity: () => "rising",
  value: (_call, entry) => Math.exp(entry),
  coneForm(form, _call, entry) {
    const [unit, result] = [form.expectedSize?.() ?? 1, single(form.variable())];
    form.inCone({ kind: "exponential" }, [[...single(entry), [ONE, -Math.log(unit)]], single(ONE), result]);
    return times(unit, result);
  },
  term: curvedTerm(() => ({
    value: Math.exp,
    slope: Math.exp,
    /** Solves u + step · exp(u) = v, in whichever form does not cancel. */
    prox(entry, step) {
      const logStep = Math.log(step);
      const logPull = logOmega(entry + logStep);
      return logPull > 0 ? logPull - logStep : entry - Math.exp(logPull);
    },
    farSlopes: { left: 0, right: Infinity },
  })),
};
