import { ANY_EXPRESSION, type Atom } from "../atom";
import { ONE, single, squaresBelowProduct } from "../cone-form";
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
  coneForm(form, _call, entry) {
    const root = single(form.variable());
    squaresBelowProduct(form, [root], single(entry), single(ONE));
    return root;
  },
  term: curvedTerm(() => powerEntry(1 / 2)),
};
