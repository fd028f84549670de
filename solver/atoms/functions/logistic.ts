import { logisticLosses, logisticProxes, sigmoids } from "../../linalg/exponential";
import { addProducts } from "../../linalg/vector";
import { sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom } from "../atom";
import { type Combination, ONE, single } from "../cone-form";
import { STRICTLY_CONVEX } from "../convex-function";
import { type EntryRule, EntrywiseSum } from "../entrywise-sum";

export const logistic: Atom = {
  name: "logistic",
  summary: "The logistic loss of each entry.",
  formula: "log(1 + exp e)",
  parameters: [ANY_EXPRESSION],
  takes: "entries",
  curvature: () => "convex",
  sign: () => "nonnegative",
  monotonicity: () => "rising",
  value: (_call, entry) => loss(entry),
  /** The least t with exp(−t) + exp(e − t) ≤ 1. */
  coneForm(form, _call, entry) {
    const result = form.variable();
    const minusResult: Combination = [[result, -1]];
    const shares = [minusResult, [...minusResult, ...single(entry)]].flatMap((exponent) => {
      const share = single(form.variable());
      form.inCone({ kind: "exponential" }, [exponent, single(ONE), share]);
      return share;
    });
    form.bound(shares, -Infinity, 1);
    return single(result);
  },
  term: {
    create: (term, shape, arena) => new EntrywiseSum(RULE, term, sizeOf(shape), arena),
    isSmooth: true,
    isPiecewiseQuadratic: false,
    isCoercive: false,
    isAsymptotic: true,
    far: () => ({ kind: "sloped", like: { atom: "pos" }, factor: 1 }),
  },
};

const RULE: EntryRule = {
  traits: STRICTLY_CONVEX,
  values: logisticLosses,
  prox: logisticProxes,
  farSlopes: { left: 0, right: 1 },
  derivatives: {
    first: sigmoids,
    /** s · (1 − s), from the smaller of the two, which does not cancel. */
    second(point, out) {
      for (let i = 0; i < point.length; i++) out[i] = -Math.abs(point[i]);
      sigmoids(out, out);
      addProducts(-1, out, out, out);
    },
    least: 0,
    greatest: 1 / 4,
  },
};

function loss(entry: number): number {
  return Math.max(entry, 0) + Math.log1p(Math.exp(-Math.abs(entry)));
}
