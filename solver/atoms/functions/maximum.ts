import { ANY_EXPRESSION, type Atom } from "../atom";
import { difference, single } from "../cone-form";

/** A model spells it `max(a, b)`. */
export const maximum: Atom = {
  name: "maximum",
  summary: "The greater of two values, entry by entry.",
  formula: "max(a, b)",
  parameters: ["a", "b"].map((name) => ({ ...ANY_EXPRESSION, name })),
  takes: "entries",
  curvature: () => "convex",
  sign: (_call, signs) =>
    signs.includes("nonnegative") ? "nonnegative" : signs.includes("unknown") ? "unknown" : "nonpositive",
  monotonicity: () => "rising",
  value: (_call, a, b) => Math.max(a, b),
  coneForm(form, _call, ...entries) {
    const greater = form.variable();
    for (const entry of entries) form.bound(difference(greater, entry), 0, Infinity);
    return single(greater);
  },
};
