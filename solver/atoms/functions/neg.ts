import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { hingeOf, single } from "../cone-form";
import { hingeTerm } from "../joint/hinge";

export const neg: Atom = {
  name: "neg",
  summary: "The magnitude of each entry's negative part.",
  formula: "max(−e, 0)",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  ...LIKE_A_NORM,
  monotonicity: () => "falling",
  value: (_call, entry) => Math.max(-entry, 0),
  coneForm: (form, _call, entry) => hingeOf(form, single(entry), -1, 0),
  term: hingeTerm("neg", { left: -1, right: 0 }),
};
