import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { hingeOf, single } from "../cone-form";
import { hingeTerm } from "../joint/hinge";
import { magnitudesInto } from "../water-level";

export const abs: Atom = {
  name: "abs",
  sumName: "norm1",
  summary: "The absolute value of each entry.",
  formula: "|e|",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  ...LIKE_A_NORM,
  value: (_call, entry) => Math.abs(entry),
  coneForm: (form, _call, entry) => hingeOf(form, single(entry), -1, 1),
  term: {
    ...hingeTerm("abs", { left: -1, right: 1 }),
    magnitudes: (point, _shape, work) => magnitudesInto(point, work),
  },
};
