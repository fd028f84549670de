import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { hingeOf, single } from "../cone-form";
import { hingeTerm } from "../joint/hinge";

export const pos: Atom = {
  name: "pos",
  summary: "The positive part of each entry.",
  formula: "max(e, 0)",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  ...LIKE_A_NORM,
  monotonicity: () => "rising",
  value: (_call, entry) => Math.max(entry, 0),
  coneForm: (form, _call, entry) => hingeOf(form, single(entry), 0, 1),
  term: hingeTerm("pos", { left: 0, right: 1 }),
};
