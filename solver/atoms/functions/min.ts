import { ANY_EXPRESSION, type Atom, KEEPING_ORDER } from "../atom";
import { difference, single } from "../cone-form";
import { extremeTerm } from "../extreme-term";

export const min: Atom = {
  name: "min",
  summary: "The smallest entry.",
  formula: "min eᵢ",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  curvature: () => "concave",
  ...KEEPING_ORDER,
  value: (_call, { values }) => values.reduce((smallest, entry) => Math.min(smallest, entry), Infinity),
  coneForm(form, _call, { entries }) {
    const smallest = form.variable();
    for (const entry of entries) form.bound(difference(smallest, entry), -Infinity, 0);
    return single(smallest);
  },
  term: extremeTerm(-1),
};
