import { ANY_EXPRESSION, type Atom, KEEPING_ORDER } from "../atom";
import { difference, single } from "../cone-form";
import { extremeTerm } from "../extreme-term";

export const max: Atom = {
  name: "max",
  summary: "The largest entry.",
  formula: "max eᵢ",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  curvature: () => "convex",
  ...KEEPING_ORDER,
  value: (_call, { values }) => values.reduce((largest, entry) => Math.max(largest, entry), -Infinity),
  coneForm(form, _call, { entries }) {
    const largest = form.variable();
    for (const entry of entries) form.bound(difference(largest, entry), 0, Infinity);
    return single(largest);
  },
  term: extremeTerm(1),
};
