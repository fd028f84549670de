import { sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom } from "../atom";
import { type Combination, ONE, single } from "../cone-form";
import { STRICTLY_CONVEX } from "../convex-function";
import { type EntryRule, EntrywiseSum, mapEntries, proxEntries } from "../entrywise-sum";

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
  values: mapEntries(loss),
  prox: proxEntries(proxOf),
  farSlopes: { left: 0, right: 1 },
  derivatives: {
    first: mapEntries(sigmoid),
    second: mapEntries((entry) => {
      const tail = sigmoid(-Math.abs(entry));
      return tail * (1 - tail);
    }),
    least: 0,
    greatest: 1 / 4,
  },
};

function loss(entry: number): number {
  return Math.max(entry, 0) + Math.log1p(Math.exp(-Math.abs(entry)));
}

function sigmoid(entry: number): number {
  return 1 / (1 + Math.exp(-entry));
}

/** Solves u + c · sigmoid(u) = v. Since sigmoid(u) = 1 − sigmoid(−u), a positive root mirrors a negative one. */
function proxOf(v: number, c: number): number {
  return v <= c / 2 ? negativeRoot(v, c) : -negativeRoot(c - v, c);
}

/** The left side is convex below zero, so Newton's method falls to the root from above without overshooting. */
function negativeRoot(v: number, c: number): number {
  let root = Math.min(v, 0);
  for (;;) {
    const slope = sigmoid(root);
    const fall = (root - v + c * slope) / (1 + c * slope * (1 - slope));
    root -= fall;
    // The error left is at most half the square of the last step.
    if (!(fall > 1e-8)) return root;
  }
}
