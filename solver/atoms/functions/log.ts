import { ANY_EXPRESSION, type Atom } from "../atom";
import { ONE, single } from "../cone-form";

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
  coneForm(form, _call, entry) {
    const result = single(form.variable());
    form.inCone({ kind: "exponential" }, [result, single(ONE), single(entry)]);
    return result;
  },
};
