import { ANY_EXPRESSION, type Atom } from "../atom";
import { inUnits, ONE, single, squaresBelowProduct, times } from "../cone-form";
import { curvedTerm, powerEntry } from "../entry-prox";

export const sqrt: Atom = {
  name: "sqrt",
  summary: "The square root of each entry.",
  formula: "√e, for e ≥ 0",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "concave",
  sign: () => "nonnegative",
  monotonicity: () => "rising",
  domain: () => "nonnegative",
  value: (_call, entry) => (entry < 0 ? -Infinity : Math.sqrt(entry)),
  coneForm(form, _call, column) {
    const [[entry, unit], root] = [inUnits(form, column), single(form.variable())];
    squaresBelowProduct(form, [root], entry, single(ONE));
    return times(Math.sqrt(unit), root);
  },
  term: curvedTerm(() => powerEntry(1 / 2)),
};
