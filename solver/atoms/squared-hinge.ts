import { raiseToZero, squaredHingeProxes } from "../linalg/generated/passes";
import { multiplyEntries, scaleInto } from "../linalg/vector";
import { sizeOf } from "../model/problem";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "./atom";
import { single } from "./cone-form";
import { type EntryRule, EntrywiseSum, mapEntries } from "./entrywise-sum";

const RULE: EntryRule = {
  traits: { errorBound: "none", strictlyConvex: false },
  values(point, out) {
    raiseToZero(point, out);
    multiplyEntries(out, out, out);
  },
  prox: squaredHingeProxes,
  farSlopes: { left: 0, right: Infinity },
  derivatives: {
    first(point, out) {
      raiseToZero(point, out);
      scaleInto(2, out, out);
    },
    second: mapEntries((entry) => (entry > 0 ? 2 : 0)),
    least: 0,
    greatest: 2,
  },
};

/** No model spells it. It lets the square of `pos` or `neg` be one smooth term, with no variable for each entry. */
export const squaredHinge: Atom = {
  name: "square of pos",
  summary: "The square of each entry's positive part.",
  formula: "max(e, 0)²",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  ...LIKE_A_NORM,
  monotonicity: () => "rising",
  value: (_call, entry) => Math.max(entry, 0) ** 2,
  /** The least square of anything that is at least the entry. */
  coneForm(form, _call, entry) {
    const above = form.variable();
    form.bound([...single(entry), [above, -1]], -Infinity, 0);
    return form.squares([single(above)]);
  },
  term: {
    create: (term, shape, arena) => new EntrywiseSum(RULE, term, sizeOf(shape), arena),
    isSmooth: true,
    isPiecewiseQuadratic: true,
    isCoercive: false,
    isAsymptotic: false,
    far: () => ({ kind: "fading", side: -1 }),
  },
};
