import { ANY_EXPRESSION, type Atom } from "../atom";
import { difference, single } from "../cone-form";

/** A model spells it `min(a, b)`. */
export const minimum: Atom = {
  name: "minimum",
  summary: "The lesser of two values, entry by entry.",
  formula: "min(a, b)",
  parameters: ["a", "b"].map((name) => ({ ...ANY_EXPRESSION, name })),
  takes: "entries",
  curvature: () => "concave",
  sign: (_call, signs) =>
    signs.includes("nonpositive") ? "nonpositive" : signs.includes("unknown") ? "unknown" : "nonnegative",
  monotonicity: () => "rising",
  value: (_call, a, b) => Math.min(a, b),
  coneForm(form, _call, ...entries) {
    const lesser = form.variable();
    for (const entry of entries) form.bound(difference(lesser, entry), -Infinity, 0);
    return single(lesser);
  },
};
