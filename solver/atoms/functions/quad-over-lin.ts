import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { single, squaresBelowProduct } from "../cone-form";

export const quadOverLin: Atom = {
  name: "quad_over_lin",
  summary: "The sum of squares, over a positive scalar.",
  formula: "Σ eᵢ² / t, for t > 0",
  parameters: [ANY_EXPRESSION, { name: "t", description: "A positive scalar expression.", takes: "scalar" }],
  takes: "vector",
  ...LIKE_A_NORM,
  monotonicity: (call, signs, index) => (index === 1 ? "falling" : LIKE_A_NORM.monotonicity(call, signs, index)),
  domain: (_call, index) => (index === 1 ? "nonnegative" : undefined),
  value(_call, { values }, { values: [divisor] }) {
    const squares = values.reduce((total, entry) => total + entry * entry, 0);
    return divisor < 0 ? Infinity : squares && squares / Math.abs(divisor);
  },
  coneForm(form, _call, { entries }, { entries: [divisor] }) {
    const result = single(form.variable());
    squaresBelowProduct(form, Array.from(entries, single), single(divisor), result);
    return result;
  },
};
