import { sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom } from "../atom";
import { difference, ONE, single } from "../cone-form";
import { SoftMaximum } from "../soft-maximum";

export const logSumExp: Atom = {
  name: "log_sum_exp",
  summary: "The logarithm of the sum of the exponentials, a smooth maximum.",
  formula: "log Σ exp eᵢ",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  curvature: () => "convex",
  sign: (_call, [sign]) => (sign === "nonnegative" ? sign : "unknown"),
  monotonicity: () => "rising",
  value(_call, { values }) {
    const top = values.reduce((largest, entry) => Math.max(largest, entry), -Infinity);
    if (!Number.isFinite(top)) return top;
    return top + Math.log(values.reduce((total, entry) => total + Math.exp(entry - top), 0));
  },
  /** The least t with Σ exp(e_i − t) ≤ 1. */
  coneForm(form, _call, { entries }) {
    const result = form.variable();
    const shares = Array.from(entries).flatMap((entry) => {
      const share = single(form.variable());
      form.inCone({ kind: "exponential" }, [difference(entry, result), single(ONE), share]);
      return share;
    });
    form.bound(shares, -Infinity, 1);
    return single(result);
  },
  term: {
    create: (term, shape, arena) => new SoftMaximum(term, sizeOf(shape), arena),
    isSmooth: true,
    isPiecewiseQuadratic: false,
    isCoercive: false,
    isAsymptotic: true,
    far: ({ groups }) => ({ kind: "sloped", like: { atom: "max", groups }, factor: 1 }),
  },
};
