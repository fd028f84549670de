import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { inUnits, single, squaresBelowProduct, times } from "../cone-form";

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
  coneForm(form, _call, { entries }, { entries: [column] }) {
    const [[divisor, divisorUnit], unit] = [inUnits(form, column), form.expectedSize?.() ?? 1];
    const result = single(form.variable());
    const scaled = Array.from(entries, (entry) => times(1 / Math.sqrt(unit * divisorUnit), single(entry)));
    squaresBelowProduct(form, scaled, divisor, result);
    return times(unit, result);
  },
};
