import { ANY_EXPRESSION, type Atom } from "../atom";
import { inUnits, ONE, single, squaresBelowProduct, times } from "../cone-form";
import { curvedTerm, powerEntry } from "../entry-prox";

export const invPos: Atom = {
  name: "inv_pos",
  summary: "The reciprocal of each entry, which must be positive.",
  formula: "1 / e, for e > 0",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "convex",
  sign: () => "nonnegative",
  monotonicity: () => "falling",
  domain: () => "positive",
  value: (_call, entry) => (entry <= 0 ? Infinity : 1 / entry),
  coneForm(form, _call, column) {
    const [[entry, unit], result] = [inUnits(form, column), single(form.variable())];
    squaresBelowProduct(form, [single(ONE)], entry, result);
    return times(1 / unit, result);
  },
  term: curvedTerm(() => powerEntry(-1)),
};
