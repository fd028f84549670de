import { ANY_EXPRESSION, type Atom } from "../atom";
import { inUnits, ONE, single, times } from "../cone-form";
import { curvedTerm, logOmega } from "../entry-prox";

export const entr: Atom = {
  name: "entr",
  summary: "The entropy of each entry.",
  formula: "−e log e, for e ≥ 0",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "concave",
  sign: () => "unknown",
  monotonicity: () => "neither",
  domain: () => "nonnegative",
  value: (_call, entry) => (entry < 0 ? -Infinity : entry === 0 ? 0 : -entry * Math.log(entry)),
  /** The greatest t with e · exp(t / e) ≤ 1. */
  coneForm(form, _call, column) {
    const [[entry, unit], result] = [inUnits(form, column), single(form.variable())];
    form.inCone({ kind: "exponential" }, [result, entry, single(ONE)]);
    return [...times(unit, result), [column, -Math.log(unit)]];
  },
  term: curvedTerm(() => ({
    value: (entry) => (entry <= 0 ? 0 : entry * Math.log(entry)),
    slope: (entry) => 1 + Math.log(entry),
    /** Solves u + step · (1 + log u) = v, for u / step. */
    prox(entry, step) {
      const sum = entry / step - 1 - Math.log(step);
      const logRatio = logOmega(sum);
      return step * (logRatio > 0 ? sum - logRatio : Math.exp(logRatio));
    },
    farSlopes: { left: -Infinity, right: Infinity },
  })),
};
