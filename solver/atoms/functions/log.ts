import { ANY_EXPRESSION, type Atom } from "../atom";
import { inUnits, ONE, single } from "../cone-form";
import { curvedTerm, positiveRoot } from "../entry-prox";

export const log: Atom = {
  name: "log",
  summary: "The natural logarithm of each entry.",
  formula: "log e, for e > 0",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "concave",
  sign: () => "unknown",
  monotonicity: () => "rising",
  domain: () => "positive",
  value: (_call, entry) => (entry < 0 ? -Infinity : Math.log(entry)),
  coneForm(form, _call, column) {
    const [[entry, unit], result] = [inUnits(form, column), single(form.variable())];
    form.inCone({ kind: "exponential" }, [result, single(ONE), entry]);
    return [...result, [ONE, Math.log(unit)]];
  },
  term: curvedTerm(() => ({
    value: (entry) => -Math.log(Math.max(entry, 0)),
    slope: (entry) => -1 / Math.max(entry, 0),
    prox: positiveRoot,
    farSlopes: { left: -Infinity, right: 0 },
    sinks: true,
  })),
};
