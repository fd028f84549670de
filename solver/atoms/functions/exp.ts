import { ANY_EXPRESSION, type Atom } from "../atom";
import { ONE, single } from "../cone-form";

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
    const result = single(form.variable());
    form.inCone({ kind: "exponential" }, [single(entry), single(ONE), result]);
    return result;
  },
};
